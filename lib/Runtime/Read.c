// Numbers from text, as rpn::Value::parse reads them.

RPN_RUNTIME int rpn_is_wide_minus(const char *text) { return !strncmp(text, "\342\210\222", 3); }

// Copies `text` to `kept` as strtod needs it: with '-' for U+2212, and without the underscores
// between digits. Gives 0 if there is an underscore anywhere else.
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

// The size in bytes of the sign at the start of `text`, or 0 if there is none.
RPN_RUNTIME size_t rpn_sign_size(const char *text) {
  return *text == '+' || *text == '-' ? 1 : rpn_is_wide_minus(text) ? 3 : 0;
}

// Reads a literal of the language with an optional sign. Gives its type's letter, or 0 if it is
// invalid. `plain` must have room for the text, and receives the number without sign or
// underscores.
RPN_RUNTIME char rpn_read_number(const char *text, char *plain, rpn_cell *value) {
  if (strcmp(text, "true") == 0 || strcmp(text, "false") == 0) {
    value->i = *text == 't';
    return 'i';
  }
  const size_t sign = rpn_sign_size(text);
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

// Reads the real or imaginary part of a complex number. Unlike an int, "-0" keeps its sign here.
RPN_RUNTIME int rpn_read_part(const char *text, char *plain, rpn_cell *part) {
  const int is_truth = strcmp(text, "true") == 0 || strcmp(text, "false") == 0;
  const int is_hex = text[strcspn(text, "xX")] != 0;
  const char type = is_truth || is_hex ? 0 : rpn_read_number(text, plain, part);
  if (type == 'i')
    part->f = part->i == 0 && rpn_sign_size(text) != 0 && *text != '+' ? -0.0 : (double)part->i;
  return type != 0;
}

// Reads 2j, 1+2j or (1+2j) into two cells. `copy` and `plain` each have room for the text.
RPN_RUNTIME int rpn_read_complex(const char *text, char *copy, char *plain, rpn_cell *parts) {
  size_t size = strlen(text);
  if (size > 2 && *text == '(' && text[size - 1] == ')') {
    ++text;
    size -= 2;
  }
  if (size == 0 || (text[size - 1] != 'j' && text[size - 1] != 'J'))
    return 0;
  memcpy(copy, text, --size);
  copy[size] = 0;
  size_t middle = 0;
  for (size_t at = 1; at < size; ++at)
    if (rpn_sign_size(copy + at) != 0 && copy[at - 1] != 'e' && copy[at - 1] != 'E')
      middle = at;
  if (!rpn_read_part(copy + middle, plain, &parts[1]))
    return 0;
  copy[middle] = 0;
  return middle == 0 || rpn_read_part(copy, plain, &parts[0]);
}
