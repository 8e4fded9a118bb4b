#include "Helpers.h"
#include "rpn/detail/Variants.h"

#include <bit>
#include <gmock/gmock.h>

namespace rpn {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

Program compileGraph(detail::Graph graph, std::vector<std::string> params) {
  return detail::compileVariant({}, {.params = std::move(params), .overflow = Overflow::Wrap},
                                {std::move(graph)});
}

Value runOn(const Program &program, std::vector<Value> arguments) {
  Value result;
  program.run(arguments, {&result, 1});
  return result;
}

TEST(Graph, ChoosesOverloadsAndLongFormsAsSourceDoes) {
  const Program program = compileGraph({{"#param", {0}},
                                        {"#float", {std::bit_cast<std::int64_t>(2.0)}},
                                        {"log", {0, 1}},
                                        {"pow", {2, 1}},
                                        {"+", {3, 1}},
                                        {"#result", {4}}},
                                       {"n:int"});
  EXPECT_EQ(runOn(program, {8}).asFloat(), 11);
}

TEST(Graph, RaisesIntsToPowers) {
  const Program program = compileGraph(
      {{"#param", {0}}, {"#param", {1}}, {"#power", {0, 1}}, {"#result", {2}}}, {"a:int", "b:int"});
  EXPECT_EQ(runOn(program, {-3, 5}).asInt(), -243);
  EXPECT_EQ(runOn(program, {7, 0}).asInt(), 1);
  EXPECT_EQ(runOn(program, {2, 63}).asInt(), INT64_MIN);
  EXPECT_EQ(runOn(program, {-1, INT64_MAX}).asInt(), -1);
}

TEST(Graph, RaisesErrors) {
  for (const auto &[name, message] :
       {std::pair{"NegativeIntPower", "integers to negative integer powers are not allowed"},
        {"BeyondInt64", "a result from uint64 does not fit int64; convert an input to float"},
        {"ResultTooWide", "the result does not fit NumPy's dtype for it; convert an input to a "
                          "wider type"}}) {
    const Program program = compileGraph(
        {{"#param", {0}}, {"#raise " + std::string(name), {0}}, {"#result", {0}}}, {"n:int"});
    EXPECT_EQ(runOn(program, {0}).asInt(), 0);
    EXPECT_THAT([&] { runOn(program, {1}); }, ThrowsMessage<Error>(HasSubstr(message)));
  }
}

TEST(Graph, QuotesTheWordThatIsAtFault) {
  auto compile = [] { compileGraph({{"#param", {0}}, {"erf", {0}}}, {"z:complex"}); };
  EXPECT_THAT(compile, ThrowsMessage<Error>(HasSubstr("'erf' needs a real number")));
}

TEST(Graph, RefusesMalformedEntries) {
  for (const detail::GraphEntry &entry : std::vector<detail::GraphEntry>{{"sin", {1}},
                                                                         {"sin", {-1}},
                                                                         {"#param", {1}},
                                                                         {"#int", {}},
                                                                         {"#power", {0, 0}},
                                                                         {"#other", {0}}}) {
    auto compile = [&] { compileGraph({{"#param", {0}}, entry}, {"x"}); };
    EXPECT_THAT(compile, ThrowsMessage<Error>(HasSubstr("the graph is malformed"))) << entry.word;
  }
}

} // namespace
} // namespace rpn
