// A case label for each RPN_OP and RPN_LIBM entry of Ops.def. With these a switch over opcodes
// needs no default, so the C++ compiler flags the switch when an opcode is added to Nodes.def.
#define RPN_OP(Id, ...) case Op::Id:
#define RPN_LIBM RPN_OP
#include "rpn/detail/Ops.def"
