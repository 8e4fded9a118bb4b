// A case label for each node of Nodes.def that is gone once a module is lowered.
case Op::RaiseIf:
case Op::ArrayOf:
