// The main function of a compiled program: it reads name=value arguments, calls the top level and
// prints the results. A list of parameters or results is a string with one line for each port: the
// letter that Types.def gives its type, in upper case for an array, and then its name.

RPN_RUNTIME int rpn_name_size(const char *line) { return (int)strcspn(line + 1, "\n"); }

RPN_RUNTIME const char *rpn_next_line(const char *line) { return line + rpn_name_size(line) + 2; }

RPN_RUNTIME int rpn_is_complex(const char *line) { return *line == 'z' || *line == 'c'; }

// Gives the type letter of an array's elements, or 0 if `type` is not an array.
RPN_RUNTIME char rpn_element_type(char type) { return type < 'a' ? (char)(type - 'A' + 'a') : 0; }

RPN_RUNTIME size_t rpn_part_size(char type) { return type == 's' || type == 'c' ? 4 : 8; }

RPN_RUNTIME size_t rpn_cells_of(const char *line) { return rpn_is_complex(line) ? 2 : 1; }

RPN_RUNTIME size_t rpn_count_cells(const char *list) {
  size_t count = 0;
  for (; *list; list = rpn_next_line(list))
    count += rpn_cells_of(list);
  return count;
}

// The values of `warnings`. They must match numberForMain() in IR/Interface.h.
enum { RPN_REPORT_WARNINGS, RPN_FAIL_ON_WARNINGS, RPN_NO_WARNINGS };

RPN_RUNTIME const char *rpn_annotation(char type) {
  switch (type) {
  case 'i': return ":int";
  case 's': return ":float32";
  case 'z': return ":complex";
  case 'c': return ":complex64";
  case 'I': return ":int[]";
  case 'F': return ":float[]";
  case 'S': return ":float32[]";
  case 'Z': return ":complex[]";
  case 'C': return ":complex64[]";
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

// Converts the result of rpn_read_number to a float or a float32, and warns if that rounds a whole
// number. Gives the exit status if the warning is an error, else 0.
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

// Reads the value for a parameter of the type `wanted`. `room` is scratch space for two copies of
// the text. Gives the exit status if the value is wrong, else 0.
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

// Like rpn_read_argument, for a list of numbers separated by commas, with or without brackets.
// `cell` receives the handle of an array that the caller must free.
RPN_RUNTIME int rpn_read_array(const char *name, char *text, char wanted, char *room,
                               rpn_cell *cell, int warnings) {
  if (*text == '[' && text[strlen(text) - 1] == ']') {
    text[strlen(text) - 1] = 0;
    ++text;
  }
  rpn_span *array = malloc(sizeof(rpn_span) + (strlen(text) + 1) * 2 * sizeof(rpn_cell));
  cell->pointer = array;
  if (!array) {
    dprintf(2, "error: out of memory\n");
    return 1;
  }
  *array = (rpn_span){array + 1, 0};
  for (int has_more = text[strspn(text, " ")] != 0; has_more;) {
    text += strspn(text, " ");
    char *comma = text + strcspn(text, ",");
    has_more = *comma != 0;
    char *end = comma;
    while (end != text && end[-1] == ' ')
      --end;
    *end = 0;
    rpn_cell parts[2];
    if (rpn_read_argument(name, text, wanted, room, parts, warnings))
      return 1;
    for (size_t i = 0; i < rpn_cells_of(&wanted); ++i, array->bytes += rpn_part_size(wanted))
      memcpy((char *)array->elements + array->bytes, &parts[i], rpn_part_size(wanted));
    text = comma + 1;
  }
  return 0;
}

// Reads one name=value argument. Gives the exit status if it is wrong, else 0.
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
  char *text = equals + 1;
  char *room = calloc(strlen(text) + 1, 2);
  if (!room) {
    dprintf(2, "error: out of memory\n");
    return 1;
  }
  const char element = rpn_element_type(*line);
  const int status = element
                         ? rpn_read_array(argument, text, element, room, &values[index], warnings)
                         : rpn_read_argument(argument, text, *line, room, &values[index], warnings);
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

RPN_RUNTIME void rpn_print_cells(char type, const rpn_cell *cells, int end) {
  switch (type) {
  case 'i': rpn_print_int(0, cells[0].i, end); break;
  case 'f': rpn_print_float(0, cells[0].f, end); break;
  case 's': rpn_print_float32(0, cells[0].s, end); break;
  case 'z': rpn_print_complex(0, cells[0].f, cells[1].f, end); break;
  default: rpn_print_complex64(0, cells[0].s, cells[1].s, end);
  }
}

RPN_RUNTIME void rpn_print_array(char type, const rpn_span *array) {
  printf(array->bytes == 0 ? "[]" : "[");
  for (uint64_t at = 0; at < array->bytes;) {
    rpn_cell parts[2] = {{0}, {0}};
    printf("%s", at == 0 ? "" : " ");
    for (size_t i = 0; i < rpn_cells_of(&type); ++i, at += rpn_part_size(type))
      memcpy(&parts[i], (const char *)array->elements + at, rpn_part_size(type));
    rpn_print_cells(type, parts, at < array->bytes ? ',' : ']');
  }
  printf("\n");
}

RPN_RUNTIME void rpn_print_results(const char *line, const rpn_cell *cells) {
  for (; *line; cells += rpn_cells_of(line), line = rpn_next_line(line)) {
    if (rpn_name_size(line) != 0)
      printf("%.*s = ", rpn_name_size(line), line + 1);
    if (rpn_element_type(*line))
      rpn_print_array(rpn_element_type(*line), cells->pointer);
    else
      rpn_print_cells(*line, cells, '\n');
  }
}

RPN_RUNTIME void rpn_free_arrays(const char *line, const rpn_cell *cells) {
  for (; *line; cells += rpn_cells_of(line), line = rpn_next_line(line))
    if (rpn_element_type(*line))
      free(cells->pointer);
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
  if (cells) {
    rpn_free_arrays(params, cells);
    rpn_free_arrays(results, cells + param_cells);
  }
  free(cells);
  if (fflush(0) != 0) {
    dprintf(2, "error: cannot write to standard output\n");
    return 1;
  }
  return status;
}
