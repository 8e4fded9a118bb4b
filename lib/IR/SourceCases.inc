// A case label for each node of Nodes.def that is gone once a module is lowered.
case Op::RaiseIf:
case Op::ArrayOf:
case Op::RowSum:
case Op::RowMean:
case Op::RowMin:
case Op::RowMax:
case Op::RunningSum:
case Op::Shift:
case Op::RowNumber:
