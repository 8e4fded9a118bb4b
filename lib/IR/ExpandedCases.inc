// A case label for each opcode that is expanded before any back end runs: the complex operations
// and the RPN_FORMULA entries of Ops.def. ComputingCases.inc explains the purpose.
#define RPN_COMPLEX_OP(Id, ...) case Op::Id:
#include "IR/ComplexOps.def"
#define RPN_FORMULA(Id, ...) case Op::Id:
#include "rpn/detail/Ops.def"
