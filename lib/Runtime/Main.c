// The command line. A list of parameters or results has one line for each: the letter that
// Types.def gives its type, and then its name.

RPN_RUNTIME int rpn_name_size(const char *line) { return (int)strcspn(line + 1, "\n"); }

RPN_RUNTIME const char *rpn_next_line(const char *line) { return line + rpn_name_size(line) + 2; }

RPN_RUNTIME size_t rpn_count_lines(const char *list) {
  size_t count = 0;
  for (; *list; list = rpn_next_line(list))
    ++count;
  return count;
}

// As numberForMain() gives them.
enum { RPN_REPORT_WARNINGS, RPN_FAIL_ON_WARNINGS, RPN_NO_WARNINGS };

RPN_RUNTIME int rpn_is_wide_minus(const char *text) { return !strncmp(text, "\342\210\222", 3); }

// Copies `text` as strtod needs it: with '-' for U+2212, and without the underscores between
// digits. Tells whether it has no other underscores.
RPN_RUNTIME int rpn_make_plain(char *kept, const char *text, const char *digits) {
  for (const char *at = text; *at; ++at) {
    if (rpn_is_wide_minus(at)) {
      *kept++ = '-';
      at += 2;
    } else if (*at != '_') {
      *kept++ = *at;
    } else if (at == text || !strchr(digits, at[-1]) || at[1] == 0 || !strchr(digits, at[1])) {
      return 0;
    }
  }
  *kept = 0;
  return 1;
}

// Reads a literal of the language with an optional sign. Gives its type's letter, or 0. `plain` has
// room for the text, and receives a number without its sign and underscores.
RPN_RUNTIME char rpn_read_number(const char *text, char *plain, rpn_cell *value) {
  if (strcmp(text, "true") == 0 || strcmp(text, "false") == 0) {
    value->i = *text == 't';
    return 'i';
  }
  const size_t sign = *text == '+' || *text == '-' ? 1 : rpn_is_wide_minus(text) ? 3 : 0;
  const int negative = sign != 0 && *text != '+';
  text += sign;
  const int is_hex = text[0] == '0' && (text[1] == 'x' || text[1] == 'X');
  const int is_word = strcmp(text, "inf") == 0 || strcmp(text, "nan") == 0;
  const char *digits = is_hex ? "0123456789abcdefABCDEF" : "0123456789";
  text += is_hex ? 2 : 0;
  if (*text == 0 || !rpn_make_plain(plain, text, digits))
    return 0;
  if (plain[strspn(plain, digits)] == 0) {
    const uint64_t size = strtoull(plain, 0, is_hex ? 16 : 10);
    value->i = (int64_t)(negative ? 0 - size : size);
    if (size <= (uint64_t)INT64_MAX + (uint64_t)negative)
      return 'i';
  }
  char *end = plain;
  const double size = strtod(plain, &end);
  value->f = negative ? -size : size;
  const int is_decimal = !is_hex && strchr(".0123456789", *text) && *end == 0 && size <= DBL_MAX;
  return is_word || is_decimal ? 'f' : 0;
}

RPN_RUNTIME int rpn_list_params(const char *params) {
  dprintf(2, "note: the program has %s", *params ? "the parameters " : "no parameters");
  for (const char *line = params; *line; line = rpn_next_line(line))
    dprintf(2, "%s%.*s%s", line == params ? "" : ", ", rpn_name_size(line), line + 1,
            *line == 'i'   ? ":int"
            : *line == 's' ? ":float32"
                           : "");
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
  for (; *line; line = rpn_next_line(line), ++index)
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
  char *plain = calloc(strlen(text) + 1, 1);
  if (!plain) {
    dprintf(2, "error: out of memory\n");
    return 1;
  }
  const char type = rpn_read_number(text, plain, &values[index]);
  int status = type == 0 || (type == 'f' && *line == 'i');
  if (status != 0)
    dprintf(2, "error: '%s' needs %s, not '%s'\n", argument, *line == 'i' ? "an int" : "a number",
            text);
  else if (*line != 'i')
    status = rpn_make_float(argument, text, plain, type, *line == 's', &values[index], warnings);
  free(plain);
  return status;
}

RPN_RUNTIME int rpn_bind_all(int argc, char **argv, const char *params, rpn_cell *values,
                             int warnings) {
  rpn_cell *given = values + rpn_count_lines(params);
  for (int i = 1; i < argc; ++i) {
    const int status = rpn_bind(argv[i], params, values, given, warnings);
    if (status != 0)
      return status;
  }
  for (const char *line = params; *line; line = rpn_next_line(line), ++given) {
    if (!given->i) {
      dprintf(2, "error: missing a value for '%.*s'; give it as name=value\n", rpn_name_size(line),
              line + 1);
      return rpn_list_params(params);
    }
  }
  return 0;
}

RPN_RUNTIME int rpn_main(int argc, char **argv, const char *params, const char *results,
                         const rpn_limits *limits, rpn_entry *entry, int warnings) {
  const size_t param_cells = 2 * rpn_count_lines(params);
  rpn_cell *cells = calloc(param_cells + rpn_count_lines(results) + 1, sizeof(rpn_cell));
  int status = cells ? rpn_bind_all(argc, argv, params, cells, warnings) : 1;
  if (status == 0 && !rpn_call(limits, entry, cells, cells + param_cells))
    status = 1;
  size_t index = param_cells;
  for (const char *line = results; status == 0 && *line; line = rpn_next_line(line), ++index) {
    if (rpn_name_size(line) != 0)
      printf("%.*s = ", rpn_name_size(line), line + 1);
    if (*line == 'i')
      rpn_print_int(0, cells[index].i, '\n');
    else if (*line == 's')
      rpn_print_float32(0, cells[index].s, '\n');
    else
      rpn_print_float(0, cells[index].f, '\n');
  }
  free(cells);
  if (fflush(0) != 0) {
    dprintf(2, "error: cannot write to standard output\n");
    return 1;
  }
  return status;
}
