// A case label for each row of Ops.def. With it a switch over opcodes needs no default, so that the
// compiler points to the switch when a node is added to Nodes.def.
#define RPN_OP(Id, ...) case Op::Id:
#define RPN_LIBM RPN_OP
#include "rpn/detail/Ops.def"
