// Block operators and the error check. Never change this file; see release_0_2.hpp.

#include <phistep/tests/interface/release_0_2.hpp>

#include <limits>

namespace user {

static_assert(has_type<Result (*)(const BlockSystem&, Modes, const Options&, const Observer&)>(
    &solve_blocks));
static_assert(
    has_type<std::vector<BlockOperator> (*)(const BlockOperator&, int)>(&block_phi_functions));
static_assert(has_type<std::size_t (BlockOperator::*)() const>(&BlockOperator::width));
static_assert(has_type<std::size_t (BlockOperator::*)() const>(&BlockOperator::blocks));
static_assert(has_type<std::size_t (BlockOperator::*)() const>(&BlockOperator::size));
static_assert(has_type<BlockOperator BlockSystem::*>(&BlockSystem::linear));
static_assert(has_type<Nonlinear BlockSystem::*>(&BlockSystem::nonlinear));
static_assert(has_type<std::vector<double> BlockSystem::*>(&BlockSystem::wavenumbers_squared));
static_assert(has_type<double BlockSystem::*>(&BlockSystem::leading_coefficient));
static_assert(has_type<bool Options::*>(&Options::check));
static_assert(has_type<std::optional<double> Result::*>(&Result::error_estimate));
static_assert(has_type<const std::size_t*>(&max_coupled_fields) && max_coupled_fields >= 32);
static_assert(std::is_constructible_v<BlockOperator, Vector>);
static_assert(!std::is_convertible_v<Vector, BlockOperator>);
static_assert(std::is_copy_assignable_v<BlockOperator>);
static_assert(std::is_nothrow_move_constructible_v<BlockOperator>);

namespace {

/// u' = v and v' = -k^2 u, for k = 0, 1 and 2.
BlockOperator oscillators() {
  BlockOperator linear(2, 3);
  for (std::size_t k = 0; k < 3; ++k) {
    linear(k, 0, 1) = 1;
    linear(k, 1, 0) = -static_cast<double>(k * k);
  }
  return linear;
}

void force_velocities(double /*t*/, Modes /*y*/, std::span<Complex> out) {
  std::ranges::fill(out.first(3), 0);
  std::ranges::fill(out.last(3), 1);
}

/// Their solution under that force, from rest: all u, then all v.
Vector forced_oscillation(double t) {
  return {t * t / 2, 1 - std::cos(t), (1 - std::cos(2 * t)) / 4,
          t,         std::sin(t),     std::sin(2 * t) / 2};
}

}  // namespace

TEST_CASE("0.2: BlockOperator") {
  BlockOperator linear = oscillators();
  CHECK((linear.width() == 2 && linear.blocks() == 3 && linear.size() == 6));
  const std::span<Complex> entries = linear.entries();
  CHECK(all_near({entries.begin(), entries.end()}, {0, 0, 0, 0, -1, -4, 1, 1, 1, 0, 0, 0}));
  entries[11] = 7;
  const BlockOperator copy = linear;
  const Modes read_only = copy.entries();
  CHECK((copy(2, 1, 1) == 7.0 && read_only[11] == 7.0));

  const BlockOperator diagonal(Vector{3, 4});
  CHECK((diagonal.width() == 1 && diagonal.blocks() == 2 && diagonal(1, 0, 0) == 4.0));
  CHECK_THROWS_AS(BlockOperator(2, std::numeric_limits<std::size_t>::max()), InputError);
}

TEST_CASE("0.2: BlockSystem") {
  const BlockSystem positional{oscillators(), force_velocities, {0, 1, 4}, 2};
  const BlockSystem designated{.linear = {2, 3},
                               .nonlinear = force_velocities,
                               .wavenumbers_squared = {0, 1, 4},
                               .leading_coefficient = 2};
  for (const auto& [linear, nonlinear, squares, coefficient] : {positional, designated}) {
    CHECK((linear.size() == 6 && nonlinear && squares.at(2) == 4 && coefficient == 2));
  }
  const BlockSystem least{oscillators(), force_velocities};
  CHECK((least.wavenumbers_squared.empty() && least.leading_coefficient == 1));
}

TEST_CASE("0.2: solve_blocks") {
  const Vector rest(6);
  const Result result =
      solve_blocks({oscillators(), force_velocities}, rest, {.end = 3, .steps = 1});
  CHECK(result.outcome == Outcome::completed);
  CHECK(all_near(result.state, forced_oscillation(3)));

  std::vector<double> times;
  solve_blocks({oscillators(), force_velocities, {0, 1, 4}}, rest,
               {.method = "esdc6", .stabilize = "laplacian:pi/128", .steps = 200, .snapshots = 2},
               [&](double t, Modes y) {
                 times.push_back(t);
                 CHECK(all_near({y.begin(), y.end()}, forced_oscillation(t), 1e-11));
               });
  CHECK(times == std::vector<double>{0, 0.5, 1});
  CHECK_THROWS_AS(solve_blocks({oscillators(), force_velocities}, Vector(5), {.steps = 1}),
                  InputError);
}

TEST_CASE("0.2: block_phi_functions") {
  const std::vector<BlockOperator> phis = block_phi_functions(oscillators(), 2);
  REQUIRE(phis.size() == 3);
  CHECK(near(phis[0](1, 0, 1), std::sin(1.0)));
  CHECK(near(phis[1](1, 0, 1), 1 - std::cos(1.0)));
  CHECK(near(phis[2](0, 0, 1), 1.0 / 6));
  CHECK_THROWS_AS(block_phi_functions(oscillators(), -1), InputError);
}

TEST_CASE("0.2: the error check") {
  CHECK(!Options{}.check);
  CHECK(Options{"erk2", "none", 1, 2, 3, 4, 5, 6, 7, true}.check);
  CHECK(Result{Outcome::completed, 1, {2}, "none", "why", {}, 3, 4, 5, 6, 7, 8, 9, 10, 11}
            .error_estimate == 11.0);
  CHECK(Result{.error_estimate = 2}.error_estimate == 2.0);

  // y' = -y + y^2 from 1/2.
  const System logistic{
      Vector{-1}, [](double /*t*/, Modes y, std::span<Complex> out) { out[0] = y[0] * y[0]; }};
  const Vector half{0.5};
  const Result plain = solve(logistic, half, {.method = "erk2", .steps = 20});
  const Result checked = solve(logistic, half, {.method = "erk2", .steps = 20, .check = true});
  CHECK(!plain.error_estimate);
  CHECK(checked.state == plain.state);
  const double exact = 1 / (1 + std::exp(1.0));
  const double ratio =
      checked.error_estimate.value_or(0) / (std::abs(checked.state[0] - exact) / exact);
  CHECK((ratio > 0.3 && ratio < 3));
}

}  // namespace user
