#include <phistep/benchmarks/comparison.hpp>
#include <phistep/tests/support/catch.hpp>

namespace phistep::test {

TEST_CASE("a comparison fails on a rise past the allowance or a vanished benchmark") {
  const auto against = [](const benchmarks::Costs& after) {
    return benchmarks::compare({{"fast", 100}, {"slow", 1000}}, after, 0.05);
  };
  CHECK(against({{"fast", 104}, {"slow", 500}, {"added", 1}}).passed);

  const benchmarks::Comparison risen = against({{"fast", 106}, {"slow", 1000}});
  CHECK(!risen.passed);
  CHECK(contains(risen.table, "+6.0 % WORSE"));
  CHECK(!contains(risen.table, "slow"));

  const benchmarks::Comparison shrunk = against({{"slow", 1000}});
  CHECK(!shrunk.passed);
  CHECK(contains(shrunk.table, "VANISHED"));
}

}  // namespace phistep::test
