#include "physics.h"

#include <stdio.h>

int main(void) { printf("%g\n", fall(2)); }
