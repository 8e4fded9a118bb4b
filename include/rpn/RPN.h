// The whole C++ API of librpn.
#pragma once

#include "rpn/Column.h"
#include "rpn/Emit.h"
#include "rpn/Error.h"
#include "rpn/HostFunction.h"
#include "rpn/Options.h"
#include "rpn/Program.h"
#include "rpn/Session.h"
#include "rpn/Table.h"
#include "rpn/Value.h"
#include "rpn/View.h"
