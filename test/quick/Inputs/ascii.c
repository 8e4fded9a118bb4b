// Stands in for utf8proc where the tests have only ASCII, and aborts if they have more.
#include <ctype.h>
#include <stdlib.h>
#include <utf8proc.h>

static utf8proc_int32_t ascii(utf8proc_int32_t code) {
  if (code > 127)
    abort();
  return code;
}

utf8proc_ssize_t utf8proc_iterate(const utf8proc_uint8_t *text, utf8proc_ssize_t size,
                                  utf8proc_int32_t *code) {
  *code = ascii(*text);
  return size > 0;
}

utf8proc_ssize_t utf8proc_encode_char(utf8proc_int32_t code, utf8proc_uint8_t *text) {
  *text = (utf8proc_uint8_t)ascii(code);
  return 1;
}

utf8proc_int32_t utf8proc_tolower(utf8proc_int32_t code) { return tolower(ascii(code)); }

int utf8proc_charwidth(utf8proc_int32_t code) { return isprint(ascii(code)) != 0; }

utf8proc_category_t utf8proc_category(utf8proc_int32_t code) {
  return isalpha(ascii(code)) ? UTF8PROC_CATEGORY_LL
         : isdigit(code)      ? UTF8PROC_CATEGORY_ND
         : isprint(code)      ? UTF8PROC_CATEGORY_PO
                              : UTF8PROC_CATEGORY_CC;
}
