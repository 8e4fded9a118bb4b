// A case label for each opcode that splitComplex() replaces; see ComputingCases.inc.
case Op::Imaginary:
#define RPN_COMPLEX_OP(Id, ...) case Op::Id:
#include "IR/ComplexOps.def"
