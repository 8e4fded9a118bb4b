// The exponents 2, 1/2 and -1 take one instruction. Any other multiple of 1/2 of magnitude below 8
// takes a square root, products and a reciprocal in twice the precision, which is still several
// times quicker than a logarithm and an exponential. The branches on the exponent go the same way
// for a whole call, and LLVM removes them if the exponent is a literal.
#include "CodeGen/Math/UniformPower.h"

#include "CodeGen/Builder.h"
#include "CodeGen/Math/Routines.h"

namespace rpn::math {

/// Emits an if-else with real branches, and merges the values of its arms. `condition` is a scalar.
static Pair branch(Condition condition, const std::function<Pair()> &ifTrue,
                   const std::function<Pair()> &ifFalse) {
  llvm::IRBuilderBase &builder = *condition.subject.builder;
  const std::array blocks{newBlock(builder), newBlock(builder)};
  llvm::BasicBlock *join = newBlock(builder);
  builder.CreateCondBr(condition.value, blocks[0], blocks[1]);
  std::array<Pair, 2> arms{};
  std::array<llvm::BasicBlock *, 2> ends{};
  for (std::size_t i = 0; i < 2; ++i) {
    builder.SetInsertPoint(blocks[i]);
    arms[i] = i == 0 ? ifTrue() : ifFalse();
    ends[i] = builder.GetInsertBlock();
    builder.CreateBr(join);
  }
  builder.SetInsertPoint(join);
  auto merge = [&](Real Pair::*part) {
    llvm::PHINode *phi = builder.CreatePHI((arms[0].*part).value->getType(), 2);
    for (std::size_t i = 0; i < 2; ++i)
      phi->addIncoming((arms[i].*part).value, ends[i]);
    return (arms[0].*part).with(phi);
  };
  return {merge(&Pair::high), merge(&Pair::low)};
}

static Real choose(Condition condition, const std::function<Real()> &ifTrue,
                   const std::function<Real()> &ifFalse) {
  return branch(
             condition, [&] { return asPair(ifTrue()); }, [&] { return asPair(ifFalse()); })
      .high;
}

/// Replaces -0 and -inf by 0 and inf, which give the same powers if the exponent is no integer.
static Real baseOfRoot(Real x) { return select(isEqual(x, -infinity), infinity, x + 0.0); }

/// x^y for doubles, where the scalar y is a multiple of 1/2 of magnitude below 8. The high part
/// alone is off by a few ULP, and has the special values right.
static Pair shortPower(Real x, Real y) {
  const Bits halves = (abs(y) * 2 + y.format().rounder()).bits();
  auto has = [&](unsigned bit) { return (halves >> bit).isOdd(); };
  const Real base = choose(has(0), [&] { return baseOfRoot(x); }, [&] { return x; });
  Pair power = branch(
      has(0),
      [&] {
        const Pair root = sqrt(Pair{base, base.like(-0.0)});
        return branch(has(1), [&] { return root * base; }, [&] { return root; });
      },
      [&] { return asPair(choose(has(1), [&] { return x; }, [&] { return x.like(1); })); });
  auto timesIf = [&](unsigned bit, const std::function<Pair()> &factor) {
    power = branch(has(bit), [&] { return power * factor(); }, [&] { return power; });
  };
  timesIf(2, [&] { return exactProduct(base, base); });
  timesIf(3, [&] { return exactProduct(base, base) * exactProduct(base, base); });
  return branch(
      y < 0.0, [&] { return Pair{x.like(1), x.like(-0.0)} / power; }, [&] { return power; });
}

static Real shortOrGeneral(Real x, Real y, const std::function<Real()> &general) {
  const Real halves = abs(y) * 2;
  const double rounder = y.format().rounder();
  const Condition isShort = (halves < 16) & isEqual((halves + rounder) - rounder, halves);
  if (x.isSingle())
    return choose(
        isShort, [&] { return shortPower(x.toDouble(), y.toDouble()).high.toSingle(); }, general);

  const Real quick = choose(
      isShort,
      [&] {
        const Pair power = shortPower(x, y);
        const Real sum = rounded(power);
        return select(isLessOrGreater(sum, 0.0), sum, power.high);
      },
      [&] { return x; });
  // Near overflow or underflow the low parts are lost.
  auto isExtreme = [&] {
    const Real size = select(isEqual(x, 0.0), 1, finiteOrNaN(abs(x)));
    return isLessOrGreater(size, clamp(size, 0x1p-120, 0x1p120));
  };
  const Condition needsGeneral = (!isShort) | Condition{y, anyLane(*x.builder, isExtreme().value)};
  return choose(
      needsGeneral,
      [&] {
        const Real power = general();
        return choose(
            isShort, [&] { return select(isExtreme(), power, quick); }, [&] { return power; });
      },
      [&] { return quick; });
}

Real uniformPower(Real x, Real y, const std::function<Real()> &general) {
  const Real exponent = y.with(y.builder->CreateExtractElement(y.value, std::uint64_t{0}));
  auto unlessEqual = [&](double number, const std::function<Real()> &power,
                         const std::function<Real()> &otherwise) {
    return [=] { return choose(isEqual(exponent, number), power, otherwise); };
  };
  const auto others = [&] { return shortOrGeneral(x, exponent, general); };
  const auto reciprocal = unlessEqual(-1, [&] { return 1 / x; }, others);
  const auto root = unlessEqual(0.5, [&] { return sqrt(baseOfRoot(x)); }, reciprocal);
  return unlessEqual(2, [&] { return x * x; }, root)();
}

} // namespace rpn::math
