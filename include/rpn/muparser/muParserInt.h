#error                                                                                             \
    "RPN's muparser has no integer parser; use mu::Parser, or RPN's own language, which has exact ints"
