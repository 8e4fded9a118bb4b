#error "RPN's muparser has no C interface; use rpn-c/RPN.h with RPN_SYNTAX_MUPARSER"
