// A case label for each node of Nodes.def that is gone once a module is lowered.
#define RPN_CASE_Always(Id)
#define RPN_CASE_Source(Id) case Op::Id:
#define RPN_CASE_Lowered(Id)
#define RPN_CASE_Outlined(Id)
#define RPN_NODE(Id, Operands, Carries, Behaves, Lives, Flags) RPN_CASE_##Lives(Id)
#include "IR/Nodes.def"
#undef RPN_CASE_Always
#undef RPN_CASE_Source
#undef RPN_CASE_Lowered
#undef RPN_CASE_Outlined
