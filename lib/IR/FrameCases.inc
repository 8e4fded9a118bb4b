// A case label for each node that outlining makes.
case Op::StackFrame:
case Op::HeapFrame:
case Op::ParamFrame:
case Op::ResultFrame:
case Op::LoadSlot:
case Op::StoreSlot:
case Op::AssignSlot:
