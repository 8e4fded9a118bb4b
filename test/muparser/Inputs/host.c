/* host.cpp's counterpart for the C interface, in narrow or wide characters. */
#include <muParserDLL.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { rows = 70, longestText = 20000 };
static double columns[3][rows];
static double ticks = 0;
static double factor = 3;
static int handled = 0;

/* Each of these two has one buffer. */
static const muChar_t *host(const char *text) {
  static muChar_t buffer[longestText];
  for (size_t i = 0; i <= strlen(text); ++i)
    buffer[i] = (muChar_t)text[i];
  return buffer;
}
static const char *plain(const muChar_t *text) {
  static char buffer[longestText];
  for (size_t i = 0; text && (i == 0 || text[i - 1]); ++i)
    buffer[i] = (char)text[i];
  return text ? buffer : "null";
}

static double twice(double x) { return 2 * x; }
static double mix(double a, double b, double c) { return a + 10 * b + 100 * c; }
static double tick(void) { return ++ticks; }
static double total(const double *list, int count) { return list[0] + list[count - 1] + count; }
static double scaled(void *by, double x) { return *(double *)by * x; }
static double row(int index, int thread, double x) { return x + index + thread; }
static double length(const muChar_t *text) { return (double)strlen(plain(text)); }
static double letter(void *by, const muChar_t *text, double x) { return scaled(by, x) + *text; }
static double peek(void) { return columns[0][0] + columns[2][0] / 4; }
static double poke(double x) { return (columns[1][0] = x) + 1; }
static double tally(void *by, const double *list, int count) {
  return scaled(by, list[count - 1]) + tick();
}
static double lean(double a, double b) { return a - b / 2; }

static int readHex(const muChar_t *rest, int *position, double *number) {
  const char *text = plain(rest);
  char *end = NULL;
  if (strncmp(text, "0x", 2) != 0)
    return 0;
  *number = (double)strtol(text, &end, 16);
  *position += (int)(end - text);
  return 1;
}

static void count(muParserHandle_t parser) { handled += mupGetErrorCode(parser) >= 0; }

static void fill(void) {
  ticks = 0;
  for (int i = 0; i < 3 * rows; ++i)
    columns[i % 3][i / 3] = (i * 37 % 23 - 6) * 0.173 + 1.41;
}

static void extend(muParserHandle_t parser) {
  mupDefineVar(parser, host("x"), columns[0]);
  mupDefineVar(parser, host("y"), columns[1]);
  mupDefineBulkVar(parser, host("z"), columns[2]);
  mupDefineVar(parser, host("alias"), columns[0]);
  mupDefineConst(parser, host("k"), 1.25);
  mupDefineStrConst(parser, host("word"), host("word"));
  mupDefineFun1(parser, host("twice"), twice, 1);
  mupDefineFun1(parser, host("check"), twice, 0);
  mupDefineFun3(parser, host("mix"), mix, 0);
  mupDefineFun0(parser, host("tick"), tick, 0);
  mupDefineFun0(parser, host("peek"), peek, 0);
  mupDefineFun1(parser, host("poke"), poke, 0);
  mupDefineMultFun(parser, host("total"), total, 1);
  mupDefineMultFunUserData(parser, host("tickList"), tally, &factor, 1);
  mupDefineFunUserData1(parser, host("scaled"), scaled, &factor, 1);
  mupDefineBulkFun1(parser, host("row"), row);
  mupDefineStrFun1(parser, host("length"), length);
  mupDefineStrFunUserData2(parser, host("letter"), letter, &factor);
  mupDefineOprt(parser, host("&"), lean, 2, muOPRT_ASCT_LEFT, 0);
  mupDefineOprt(parser, host("mod"), lean, 6, muOPRT_ASCT_LEFT, 0);
  mupDefineOprt(parser, host("**"), lean, 7, muOPRT_ASCT_RIGHT, 1);
  mupDefineInfixOprt(parser, host("~"), twice, 1);
  mupDefinePostfixOprt(parser, host("{k}"), twice, 1);
  mupDefinePostfixOprt(parser, host("!"), twice, 0);
  mupAddValIdent(parser, readHex);
}

static int showsError(muParserHandle_t parser) {
  if (!mupError(parser))
    return 0;
  printf(" error %d %d [%s]\n", mupGetErrorCode(parser), mupGetErrorPos(parser),
         plain(mupGetErrorToken(parser)));
  return 1;
}

static void run(muParserHandle_t parser, const char *formula) {
  double many[rows];
  int count = 0;
  mupSetExpr(parser, host(formula));
  for (int call = 0; call < 100; ++call) {
    fill();
    many[0] = mupEval(parser);
    if (showsError(parser))
      return;
  }
  fill();
  const double *results = mupEvalMulti(parser, &count);
  printf(" %.17g %d %.17g", many[0], count, results[0]);
  for (int i = 0; i < mupGetExprVarNum(parser); ++i) {
    const muChar_t *name = NULL;
    double *address = NULL;
    mupGetExprVar(parser, (unsigned)i, &name, &address);
    printf(" %s %.17g", plain(name), *address);
  }
  fill();
  mupEvalBulk(parser, many, rows);
  printf(" %.17g %.17g %.17g\n", many[1], many[rows - 1], columns[0][5]);
}

static double *makeVariable(const muChar_t *name, void *variable) {
  printf(" new(%s)", plain(name));
  return variable;
}

static void tryInterface(muParserHandle_t parser) {
  const muChar_t *name = NULL;
  double *address = NULL;
  double value = 1;
  for (int i = 0; i <= mupGetVarNum(parser); ++i) {
    mupGetVar(parser, (unsigned)i, &name, &address);
    printf("%s %d\n", plain(name), address != NULL);
  }
  for (int i = 0; i <= mupGetConstNum(parser); ++i) {
    mupGetConst(parser, (unsigned)i, &name, &value);
    printf("%s %.10g\n", plain(name), value);
  }
  mupSetErrorHandler(parser, count);
  mupDefineFun1(parser, host("2f"), twice, 0);
  showsError(parser);
  run(parser, "1 +");
  value = mupEval(parser);
  mupErrorReset(parser);
  printf("%g %d %d [%s]\n", value, handled, mupError(parser), plain(mupGetExpr(parser)));
  run(parser, "~x + 1");
  mupRemoveVar(parser, host("x"));
  run(parser, "x");
  address = mupCreateVar();
  mupSetVarFactory(parser, makeVariable, address);
  mupSetExpr(parser, host("fresh = fresh + 2"));
  printf(" %g\n", mupEval(parser));
  mupSetVarFactory(parser, NULL, NULL);
  mupClearVar(parser);
  mupReleaseVar(address);
  mupClearConst(parser);
  mupClearOprt(parser);
  mupSetArgSep(parser, ';');
  mupSetDecSep(parser, ',');
  mupSetThousandsSep(parser, '.');
  run(parser, "max(1.234,5; 2)");
  mupResetLocale(parser);
  mupClearFun(parser);
  run(parser, "max(1, 2)");

  muParserHandle_t integers = mupCreate(muBASETYPE_INT);
  run(integers, "7 / 2 << #10");
  mupRelease(integers);
  printf("%d\n", mupCreate(2) == NULL);
}

int main(int argc, char **argv) {
  static char formula[longestText];
  muParserHandle_t parser = mupCreate(muBASETYPE_FLOAT);
  extend(parser);
  const int readsFormulas = argc == 1 || strcmp(argv[1], "interface") != 0;
  if (!readsFormulas)
    tryInterface(parser);
  while (readsFormulas && fgets(formula, sizeof formula, stdin)) {
    formula[strcspn(formula, "\n")] = '\0';
    run(parser, formula);
  }
  mupRelease(parser);
  return 0;
}
