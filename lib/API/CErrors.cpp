#include "API/CBridge.h"

struct rpn_error {
  rpn::Error error;
  std::vector<rpn_diagnostic> views;
};

static rpn_error *wrap(const rpn::Error &error) {
  auto wrapped = std::make_unique<rpn_error>(rpn_error{error, {}});
  for (const rpn::Diagnostic &each : wrapped->error.diagnostics())
    wrapped->views.push_back(rpn::toCView(each));
  return wrapped.release();
}

rpn_status rpn::reportException(rpn_error **error) noexcept {
  auto report = [&](rpn_status status, const char *name, const char *message) {
    Diagnostic diagnostic;
    diagnostic.name = name;
    diagnostic.message = message;
    if (error)
      *error = wrap(Error({diagnostic}));
    return status;
  };
  try {
    try {
      throw;
    } catch (const Error &caught) {
      if (error)
        *error = wrap(caught);
      return caught.diagnostics().front().name == "OutOfMemory" ? RPN_OUT_OF_MEMORY : RPN_ERROR;
    } catch (const std::invalid_argument &caught) {
      return report(RPN_INVALID_ARGUMENT, "InvalidArgument", caught.what());
    } catch (const std::bad_alloc &) {
      return report(RPN_OUT_OF_MEMORY, "OutOfMemory", "out of memory");
    } catch (const std::exception &caught) {
      return report(RPN_HOST_ERROR, "HostError", caught.what());
    } catch (...) {
      return report(RPN_HOST_ERROR, "HostError", "a callback threw an exception");
    }
  } catch (...) {
    return RPN_OUT_OF_MEMORY;
  }
}

const char *rpn_error_text(const rpn_error *error) { return error ? error->error.what() : ""; }

const rpn_diagnostic *rpn_error_diagnostics(const rpn_error *error, size_t *count) {
  if (count)
    *count = error ? error->views.size() : 0;
  return error ? error->views.data() : nullptr;
}

size_t rpn_error_row(const rpn_error *error) {
  return error ? error->error.diagnostics().front().row.value_or(SIZE_MAX) : SIZE_MAX;
}

void rpn_error_destroy(rpn_error *error) { delete error; }

rpn_status rpn_take_pointer_error(rpn_error **error) {
  return rpn::withStatus(error, [] {
    if (const std::exception_ptr cause = rpn::takePointerError())
      std::rethrow_exception(cause);
  });
}
