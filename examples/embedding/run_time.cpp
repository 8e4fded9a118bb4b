#include <rpn/RPN.h>

#include <cstdio>

int main() {
  try {
    const double rate = 0.25;
    const rpn::Program price =
        rpn::compile("extern fn tax(net); net * count + tax(net * count)",
                     {.params = {"net", "count"},
                      .functions = {{"tax", [&](double net) { return net * rate; }}}});
    std::printf("%g\n", price(10.0, 4.0));

    rpn::compile("2 * (x + sine(y))");
  } catch (const rpn::Error &error) {
    std::puts(error.what());
  }
}
