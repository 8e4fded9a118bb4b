// The command line. A list of parameters or results has one line for each: the letter that
// Types.def gives its type, and then its name.

RPN_RUNTIME int rpn_name_size(const char *line) { return (int)strcspn(line + 1, "\n"); }

RPN_RUNTIME const char *rpn_next_line(const char *line) { return line + rpn_name_size(line) + 2; }

RPN_RUNTIME int rpn_is_complex(const char *line) { return *line == 'z' || *line == 'c'; }

RPN_RUNTIME size_t rpn_cells_of(const char *line) { return rpn_is_complex(line) ? 2 : 1; }

RPN_RUNTIME size_t rpn_count_cells(const char *list) {
  size_t count = 0;
  for (; *list; list = rpn_next_line(list))
    count += rpn_cells_of(list);
  return count;
}

// As numberForMain() gives them.
enum { RPN_REPORT_WARNINGS, RPN_FAIL_ON_WARNINGS, RPN_NO_WARNINGS };

RPN_RUNTIME const char *rpn_annotation(char type) {
  switch (type) {
  case 'i': return ":int";
  case 's': return ":float32";
  case 'z': return ":complex";
  case 'c': return ":complex64";
  default: return "";
  }
}

RPN_RUNTIME int rpn_list_params(const char *params) {
  dprintf(2, "note: the program has %s", *params ? "the parameters " : "no parameters");
  for (const char *line = params; *line; line = rpn_next_line(line))
    dprintf(2, "%s%.*s%s", line == params ? "" : ", ", rpn_name_size(line), line + 1,
            rpn_annotation(*line));
  dprintf(2, "\n");
  return 1;
}

// Makes a float or a float32 of what rpn_read_number has read, with a warning if that rounds a
// whole number. Gives the exit status if the warning is an error, else 0.
RPN_RUNTIME int rpn_make_float(const char *name, const char *text, const char *plain, char type,
                               int is_single, rpn_cell *value, int warnings) {
  // Each has room for the digits of DBL_MAX.
  char number[320] = "";
  char rounded[320];
  if (type == 'i') {
    snprintf(number, sizeof number, "%lld", (long long)value->i);
    value->f = (double)value->i;
  } else if (plain[strspn(plain, "0123456789")] == 0) {
    snprintf(number, sizeof number, "%s%s", value->f < 0 ? "-" : "", plain + strspn(plain, "0"));
  }
  const double wide = value->f;
  if (is_single)
    value->s = (float)wide;
  snprintf(rounded, sizeof rounded, "%.0f", is_single ? (double)value->s : wide);
  if (warnings == RPN_NO_WARNINGS || *number == 0 || strcmp(number, rounded) == 0)
    return 0;
  int characters = 0;
  for (const char *at = name; *at; ++at)
    characters += (*at & 0xC0) != 0x80;
  dprintf(2, "%s: the float parameter '%s' cannot hold %s and rounds it to %s; %s '%s:int'\n",
          warnings == RPN_FAIL_ON_WARNINGS ? "error" : "warning", name, number, rounded,
          type == 'i' ? "declare it as" : "it is too large even for", name);
  dprintf(2, "%s=%s\n%*s^\n", name, text, characters + 1, "");
  return warnings == RPN_FAIL_ON_WARNINGS;
}

RPN_RUNTIME int rpn_overflows_float32(double number) {
  return __builtin_isfinite(number) && __builtin_isinf((float)number);
}

// Reads the value for a parameter of the type `wanted`. `room` has twice the size of the text.
// Gives the exit status if the value is wrong, else 0.
RPN_RUNTIME int rpn_read_argument(const char *name, const char *text, char wanted, char *room,
                                  rpn_cell *cells, int warnings) {
  rpn_cell parts[2] = {{0}, {0}};
  const int is_complex = rpn_read_complex(text, room + strlen(text) + 1, room, parts);
  const char type = is_complex ? 'z' : rpn_read_number(text, room, parts);
  const char *needed = wanted == 'i' && type != 'i' ? "an int" : type == 0 ? "a number" : 0;
  if (!needed && (wanted == 's' || wanted == 'c') && type != 'i' &&
      (rpn_overflows_float32(parts[0].f) || rpn_overflows_float32(parts[1].f)))
    needed = "a number within the range of a float32";
  if (is_complex && (wanted == 'f' || wanted == 's')) {
    dprintf(2, "error: '%s' needs a real number, not '%s'; declare it as '%s:complex'\n", name,
            text, name);
    return 1;
  }
  if (needed) {
    dprintf(2, "error: '%s' needs %s, not '%s'\n", name, needed, text);
    return 1;
  }
  cells[0] = parts[0];
  if (!rpn_is_complex(&wanted))
    return wanted != 'i' && rpn_make_float(name, text, room, type, wanted == 's', cells, warnings);
  parts[0].f = type == 'i' ? (double)parts[0].i : parts[0].f;
  for (int i = 0; i < 2; ++i) {
    if (wanted == 'z')
      cells[i].f = parts[i].f;
    else
      cells[i].s = (float)parts[i].f;
  }
  return 0;
}

// Takes one name=value. Gives the exit status if it is wrong, else 0.
RPN_RUNTIME int rpn_bind(char *argument, const char *params, rpn_cell *values, rpn_cell *given,
                         int warnings) {
  char *equals = strrchr(argument, '=');
  if (!equals) {
    dprintf(2, "error: expected name=value, found '%s'\n", argument);
    return 1 + rpn_list_params(params);
  }
  *equals = 0;
  size_t index = 0;
  const char *line = params;
  for (; *line; index += rpn_cells_of(line), line = rpn_next_line(line))
    if (rpn_name_size(line) == equals - argument && !strncmp(line + 1, argument, strlen(argument)))
      break;
  if (!*line) {
    dprintf(2, "error: the program has no parameter '%s'\n", argument);
    return rpn_list_params(params);
  }
  if (given[index].i++) {
    dprintf(2, "error: '%s' is given twice\n", argument);
    return 2;
  }
  const char *text = equals + 1;
  char *room = calloc(strlen(text) + 1, 2);
  if (!room) {
    dprintf(2, "error: out of memory\n");
    return 1;
  }
  const int status = rpn_read_argument(argument, text, *line, room, &values[index], warnings);
  free(room);
  return status;
}

RPN_RUNTIME int rpn_bind_all(int argc, char **argv, const char *params, rpn_cell *values,
                             int warnings) {
  rpn_cell *given = values + rpn_count_cells(params);
  for (int i = 1; i < argc; ++i) {
    const int status = rpn_bind(argv[i], params, values, given, warnings);
    if (status != 0)
      return status;
  }
  for (const char *line = params; *line; given += rpn_cells_of(line), line = rpn_next_line(line)) {
    if (!given->i) {
      dprintf(2, "error: missing a value for '%.*s'; give it as name=value\n", rpn_name_size(line),
              line + 1);
      return rpn_list_params(params);
    }
  }
  return 0;
}

RPN_RUNTIME void rpn_print_results(const char *line, const rpn_cell *cells) {
  for (; *line; cells += rpn_cells_of(line), line = rpn_next_line(line)) {
    if (rpn_name_size(line) != 0)
      printf("%.*s = ", rpn_name_size(line), line + 1);
    switch (*line) {
    case 'i': rpn_print_int(0, cells[0].i, '\n'); break;
    case 'f': rpn_print_float(0, cells[0].f, '\n'); break;
    case 's': rpn_print_float32(0, cells[0].s, '\n'); break;
    case 'z': rpn_print_complex(0, cells[0].f, cells[1].f, '\n'); break;
    default: rpn_print_complex64(0, cells[0].s, cells[1].s, '\n');
    }
  }
}

RPN_RUNTIME int rpn_main(int argc, char **argv, const char *params, const char *results,
                         const rpn_limits *limits, rpn_entry *entry, int warnings) {
  const size_t param_cells = 2 * rpn_count_cells(params);
  rpn_cell *cells = calloc(param_cells + rpn_count_cells(results) + 1, sizeof(rpn_cell));
  int status = cells ? rpn_bind_all(argc, argv, params, cells, warnings) : 1;
  if (status == 0 && !rpn_call(limits, entry, cells, cells + param_cells))
    status = 1;
  if (status == 0)
    rpn_print_results(results, cells + param_cells);
  free(cells);
  if (fflush(0) != 0) {
    dprintf(2, "error: cannot write to standard output\n");
    return 1;
  }
  return status;
}
