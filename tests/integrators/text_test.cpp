#include <phistep/integrators/error.hpp>
#include <phistep/support/numbers.hpp>
#include <phistep/support/text.hpp>
#include <phistep/tests/support/catch.hpp>

namespace phistep::test {

TEST_CASE("counts are whole numbers in range") {
  CHECK(detail::parse_count("1e5", "steps", 1, 1000000) == 100000);
  for (const char* text : {"0", "-3", "2.5", "nan", "inf", "1e30", "", "--1", "1 2"}) {
    CAPTURE(text);
    CHECK_THROWS_AS(detail::parse_count(text, "steps", 1, 1000000), InputError);
  }
}

TEST_CASE("users' text in a message stays on one short line") {
  CHECK(detail::quote("a\nb\x1b") == "'a?b?'");
  CHECK(detail::quote(std::string(5000, 'x')).size() < 220);
}

TEST_CASE("an unknown name gets the nearest or else the list") {
  const std::vector<std::string> known{"zds", "kuramoto-sivashinsky"};
  CHECK(contains(detail::unknown_name("problem", "ZSD", known), "did you mean 'zds'"));
  CHECK(
      contains(detail::unknown_name("problem", "kuramoto", known), "mean 'kuramoto-sivashinsky'"));
  CHECK(contains(detail::unknown_name("problem", "navier", known), "choose from zds, kuramoto"));
}

}  // namespace phistep::test
