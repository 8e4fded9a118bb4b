// A case label for each node that outlining makes.
#define RPN_CASE_Always(Id)
#define RPN_CASE_Source(Id)
#define RPN_CASE_Lowered(Id)
#define RPN_CASE_Outlined(Id) case Op::Id:
#define RPN_NODE(Id, Operands, Carries, Behaves, Lives, Flags) RPN_CASE_##Lives(Id)
#include "IR/Nodes.def"
#undef RPN_CASE_Always
#undef RPN_CASE_Source
#undef RPN_CASE_Lowered
#undef RPN_CASE_Outlined
