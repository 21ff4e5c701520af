#include <phistep/integrators/stability.hpp>
#include <phistep/support/numbers.hpp>
#include <phistep/tests/integrators/systems.hpp>
#include <phistep/tests/support/catch.hpp>

namespace phistep::test {

// The values and their tolerances are described in reproduce/golden/README.md.

TEST_CASE("amplification matches the authors' code") {
  const std::vector<Row> rows = golden_rows("stability.csv");
  REQUIRE(rows.size() == 240);
  for (const Row& row : rows) {
    const double value =
        amplification(find_method(row.text("method")), row.number("k1"), row.number("k2"),
                      detail::parse_real(row.text("rho"), "rho"));
    CAPTURE(row.text("method"), row.text("rho"), row.text("k1"), row.text("k2"));
    CHECK(std::abs(value / row.number("amplification") - 1) < 1e-9);
  }
}

TEST_CASE("amplification matches closed forms") {
  const Complex z(0, 2);
  const Complex rk4 = 1.0 + z + z * z / 2.0 + z * z * z / 6.0 + z * z * z * z / 24.0;
  CHECK(std::abs(amplification(find_method("rk4"), 1.5, 0.5, 0.3) - std::abs(rk4)) < 1e-14);
  CHECK(std::abs(amplification(find_method("lawson4"), 17, 2) - std::abs(rk4)) < 1e-14);
  // At k1 = 0, the larger root of r^2 - (1 + 3z/2) r + z/2.
  const Complex half_sum = 0.5 + 0.75 * z;
  const Complex spread = std::sqrt(half_sum * half_sum - z / 2.0);
  CHECK(std::abs(amplification(find_method("eab2"), 0, 2) -
                 std::max(std::abs(half_sum + spread), std::abs(half_sum - spread))) < 1e-14);
  for (const Method& method : methods()) {
    if (method.exponential) CHECK(std::abs(amplification(method, 9, 0) - 1) < 1e-12);
  }
  CHECK_THROWS_AS(amplification(find_method("erk4"), 1, 1, 2), InputError);
  CHECK_THROWS_AS(amplification(find_method("erk4"), std::nan(""), 1), InputError);
}

TEST_CASE("fields match the authors' code") {
  const std::vector<Row> rows = golden_rows("fields.csv");
  REQUIRE(rows.size() == 120);
  std::map<std::string, Vector> fields;
  for (const Row& row : rows) {
    const std::string key =
        row.text("problem") + ' ' + row.text("method") + ' ' + row.text("stabilize");
    if (!fields.contains(key)) {
      const bool zds = row.text("problem") == "zds";
      fields[key] = final_field(zds ? load_problem("zds", {.parameters = {{"dispersion", -1}}})
                                    : load_problem("kdv", {.points = {256}}),
                                {.method = row.text("method"),
                                 .stabilize = row.text("stabilize"),
                                 .end = zds ? 40 : 6.4,
                                 .steps = std::stoul(row.text("steps"))});
    }
    CAPTURE(key, row.text("index"));
    CHECK(std::abs(fields[key].at(std::stoul(row.text("index"))) -
                   Complex(row.number("u_re"), row.number("u_im"))) < 1e-8);
  }
}

TEST_CASE("the ZDS reference matches an independent implementation", "[slow]") {
  CHECK(zds_error(run(load_problem("zds"), {.method = "rk4", .end = 40, .steps = 200000}).state) <
        1e-9);
}

TEST_CASE("pinned ZDS errors match an independent implementation", "[slow]") {
  // The other points take longer; `phistep reproduce` checks them all.
  const Problem zds = load_problem("zds");
  int checked = 0;
  for (const Row& row : golden_rows("zds_errors.csv")) {
    const std::size_t steps = std::stoul(row.text("steps"));
    if (row.text("kind") != "pinned" || steps > 5000) continue;
    const Result result = run(zds, {.method = row.text("method"),
                                    .stabilize = row.text("stabilize"),
                                    .end = 40,
                                    .steps = steps});
    CAPTURE(row.text("method"), row.text("stabilize"), steps);
    CHECK(std::abs(zds_error(result.state) / row.number("error") - 1) < 0.05);
    ++checked;
  }
  CHECK(checked > 50);
}

TEST_CASE("ZDS has the paper's spectral radius") {
  const Vector linear = std::get<Vector>(make_system(load_problem("zds")).linear);
  CHECK(std::abs(0.02 * max_difference(linear, Vector(linear.size())) - 23.1525) < 5e-5);
}

TEST_CASE("unmodified methods blow up on KdV at the known times", "[slow]") {
  // Measured with the authors' code and an independent one. They move a few percent with round-off.
  const auto [method, time] =
      GENERATE(std::pair("epbm5", 20.0), std::pair("erk4", 55.0), std::pair("esdc6", 170.0));
  const Result result =
      run(load_problem("kdv"), {.method = method, .stabilize = "none", .end = 200, .steps = 70000});
  CHECK(result.outcome == Outcome::overflowed);
  CHECK(std::abs(result.time / time - 1) < 0.1);
  CHECK(result.steps < 70000);
  CHECK(result.warnings.size() == 1);
}

}  // namespace phistep::test
