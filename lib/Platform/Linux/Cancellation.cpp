#include "Platform/Cancellation.h"

#include <pthread.h>

namespace rpn {

NoCancellation::NoCancellation() { pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &before); }

NoCancellation::~NoCancellation() { pthread_setcancelstate(before, &before); }

} // namespace rpn
