#include "State.h"

#include <algorithm>
#include <mutex>

namespace mu {

using rpn_muparser::Definitions;
using rpn_muparser::NumberMarks;
using rpn_muparser::Role;
using rpn_muparser::State;

const char_type *ParserBase::c_DefaultOprt[] = {
    _T("<="), _T(">="), _T("!="), _T("=="), _T("<"), _T(">"), _T("+"), _T("-"), _T("*"), _T("/"),
    _T("^"),  _T("&&"), _T("||"), _T("="),  _T("("), _T(")"), _T("?"), _T(":"), nullptr};

// Without the priority, a host's global parser in a static link could use this before it is
// constructed or after it is destroyed. NOLINTNEXTLINE(bugprone-throwing-static-initialization)
__attribute__((init_priority(101))) std::locale ParserBase::s_locale(std::locale::classic());

/// Guards s_locale, which parsers on several threads may set.
static std::mutex localeMutex;

static NumberMarks marksOf(const std::locale &locale) {
  const auto &facet = std::use_facet<std::numpunct<char_type>>(locale);
  return {facet.decimal_point(),
          facet.grouping().starts_with('\3') ? facet.thousands_sep() : char_type()};
}

} // namespace mu

rpn_muparser::NumberMarks rpn_muparser::State::marks() {
  const std::scoped_lock lock(mu::localeMutex);
  // Few hosts ever change the locale, and querying a facet is slow.
  return mu::ParserBase::s_locale == std::locale::classic() ? NumberMarks{'.', '\0'}
                                                            : mu::marksOf(mu::ParserBase::s_locale);
}

namespace mu {

ParserBase::ParserBase() : state(std::make_unique<State>(*this, Definitions())) {}
ParserBase::ParserBase(const ParserBase &other)
    : state(std::make_unique<State>(*this, other.state->definitions)) {
  state->resultCount = other.state->resultCount;
}
ParserBase::~ParserBase() = default;

ParserBase &ParserBase::operator=(const ParserBase &other) {
  if (this != &other)
    state->change() = other.state->definitions;
  return *this;
}

void ParserBase::Init() {
  InitCharSets();
  InitFun();
  InitConst();
  InitOprt();
}

void ParserBase::OnDetectVar(string_type * /*formula*/, int & /*begin*/, int & /*end*/) {}

void ParserBase::Error(EErrorCodes code, int position, const string_type &token) const {
  state->definitions.refuse(code, token, position);
}

void ParserBase::SetExpr(const string_type &formula) {
  if (GetArgSep() == State::marks().decimal)
    Error(ecLOCALE);
  if (formula.size() >= MaxLenExpression)
    Error(ecEXPRESSION_TOO_LONG, 0, formula);
  state->change().formula.assign(formula) += ' ';
}

const string_type &ParserBase::GetExpr() const { return state->definitions.formula; }

value_type *ParserBase::Eval(int &count) const {
  state->evaluateAll();
  count = GetNumResults();
  return state->results.data();
}

void ParserBase::Eval(value_type *results, int count) {
  state->evaluateRows(results, std::max(count, 0));
}

int ParserBase::GetNumResults() const { return static_cast<int>(state->resultCount); }

void ParserBase::DefineVar(const string_type &name, value_type *address) {
  if (!address)
    Error(ecINVALID_VAR_PTR, -1, name);
  if (GetConst().contains(name))
    Error(ecNAME_CONFLICT, -1, name);
  state->definitions.checkName(name);
  state->change().variables[name] = address;
}

void ParserBase::DefineConst(const string_type &name, value_type value) {
  state->definitions.checkName(name);
  state->change().constants[name] = value;
}

void ParserBase::DefineStrConst(const string_type &name, const string_type &text) {
  state->definitions.checkName(name);
  if (!state->change().strings.emplace(name, text).second)
    Error(ecNAME_CONFLICT, -1, name);
}

void ParserBase::defineFunction(const string_type &name, const ParserCallback &callback) {
  state->change().define(Role::Function, name, callback);
}

void ParserBase::DefineOprt(const string_type &name, fun_type2 function, unsigned precedence,
                            EOprtAssociativity associativity, bool mayFold) {
  for (const char_type **builtin = GetOprtDef(); HasBuiltInOprt() && *builtin; ++builtin)
    if (name == *builtin)
      Error(ecBUILTIN_OVERLOAD, -1, name);
  state->change().define(Role::Binary, name,
                         {function, mayFold, static_cast<int>(precedence), associativity});
}

void ParserBase::DefineInfixOprt(const string_type &name, fun_type1 function, int precedence,
                                 bool mayFold) {
  state->change().define(Role::Prefix, name, {function, mayFold, precedence, cmOPRT_INFIX});
}

void ParserBase::DefinePostfixOprt(const string_type &name, fun_type1 function, bool mayFold) {
  state->change().define(Role::Postfix, name, {function, mayFold, prPOSTFIX, cmOPRT_POSTFIX});
}

void ParserBase::SetVarFactory(facfun_type factory, void *userData) {
  state->definitions.factory = factory;
  state->definitions.factoryData = userData;
}

void ParserBase::AddValIdent(identfun_type reader) {
  state->change().numberReaders.push_back(reader);
}

void ParserBase::RemoveVar(const string_type &name) { state->change().variables.erase(name); }
void ParserBase::ClearVar() { state->change().variables.clear(); }
void ParserBase::ClearFun() { state->change().callbacksOf(Role::Function).clear(); }
void ParserBase::ClearOprt() { state->change().callbacksOf(Role::Binary).clear(); }
void ParserBase::ClearInfixOprt() { state->change().callbacksOf(Role::Prefix).clear(); }
void ParserBase::ClearPostfixOprt() { state->change().callbacksOf(Role::Postfix).clear(); }

void ParserBase::ClearConst() {
  state->change().constants.clear();
  state->definitions.strings.clear();
}

const varmap_type &ParserBase::GetUsedVar() const { return state->findUsedVariables(); }
const varmap_type &ParserBase::GetVar() const { return state->definitions.variables; }
const valmap_type &ParserBase::GetConst() const { return state->definitions.constants; }
const funmap_type &ParserBase::GetFunDef() const {
  return state->definitions.callbacksOf(Role::Function);
}

const char_type **ParserBase::GetOprtDef() const { return c_DefaultOprt; }

string_type ParserBase::GetVersion(EParserVersionInfo /*detail*/) const {
  return rpn_muparser::toHostText(std::string("2.3.3 (RPN ") + rpn::version() + ')');
}

void ParserBase::SetDecSep(char_type mark) {
  const std::scoped_lock lock(localeMutex);
  s_locale = {std::locale::classic(), new change_dec_sep<char_type>(mark, marksOf(s_locale).group)};
}

void ParserBase::SetThousandsSep(char_type mark) {
  const std::scoped_lock lock(localeMutex);
  s_locale = {std::locale::classic(),
              new change_dec_sep<char_type>(marksOf(s_locale).decimal, mark)};
}

void ParserBase::SetArgSep(char_type separator) { state->definitions.separator = separator; }
char_type ParserBase::GetArgSep() const { return state->definitions.separator; }

void ParserBase::ResetLocale() {
  SetDecSep('.');
  SetThousandsSep();
  SetArgSep(',');
}

void ParserBase::DefineNameChars(const char_type *characters) {
  state->definitions.nameCharacters = characters;
}
void ParserBase::DefineOprtChars(const char_type *characters) {
  state->definitions.operatorCharacters = characters;
}
void ParserBase::DefineInfixOprtChars(const char_type *characters) {
  state->definitions.prefixCharacters = characters;
}
const char_type *ParserBase::ValidNameChars() const {
  return state->definitions.nameCharacters.c_str();
}
const char_type *ParserBase::ValidOprtChars() const {
  return state->definitions.operatorCharacters.c_str();
}
const char_type *ParserBase::ValidInfixOprtChars() const {
  return state->definitions.prefixCharacters.c_str();
}

void ParserBase::EnableOptimizer(bool isOn) { state->change().optimizes = isOn; }
void ParserBase::EnableBuiltInOprt(bool isOn) { state->change().hasBuiltinOperators = isOn; }
bool ParserBase::HasBuiltInOprt() const { return state->definitions.hasBuiltinOperators; }

} // namespace mu
