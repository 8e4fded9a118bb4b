// A case label for each row that a formula replaces ahead of the back ends; see ComputingCases.inc.
#define RPN_COMPLEX_OP(Id, ...) case Op::Id:
#include "IR/ComplexOps.def"
#define RPN_FORMULA(Id, ...) case Op::Id:
#include "rpn/detail/Ops.def"
