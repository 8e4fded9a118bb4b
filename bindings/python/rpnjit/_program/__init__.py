"""compile(), and the programs that it makes."""
