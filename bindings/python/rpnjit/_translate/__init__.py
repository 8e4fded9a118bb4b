"""What evaluate(), rpnjit.numexpr and lambdify() share to turn expressions into nodes."""
