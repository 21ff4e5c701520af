// solve() and Stepper. Never change this file; see release_0_1.hpp.

#include <phistep/tests/interface/release_0_1.hpp>

namespace user {

static_assert(std::is_same_v<Observer, std::function<void(double, Modes)>>);
static_assert(has_type<Result (*)(const System&, Modes, const Options&, const Observer&)>(&solve));
static_assert(has_type<void (Stepper::*)(double, Modes)>(&Stepper::start));
static_assert(has_type<void (Stepper::*)()>(&Stepper::step));
static_assert(has_type<double (Stepper::*)() const>(&Stepper::time));
static_assert(has_type<Modes (Stepper::*)() const>(&Stepper::state));
static_assert(has_type<std::size_t (Stepper::*)() const>(&Stepper::steps));
static_assert(has_type<std::size_t (Stepper::*)() const>(&Stepper::evaluations));
static_assert(has_type<Vector (Stepper::*)() const>(&Stepper::memory));
static_assert(has_type<void (Stepper::*)(double, std::size_t, Modes)>(&Stepper::resume));
static_assert(std::is_nothrow_move_constructible_v<Stepper>);
static_assert(std::is_nothrow_move_assignable_v<Stepper>);

namespace {

std::string outcome_name(Outcome outcome) {
  switch (outcome) {
    case Outcome::completed:
      return "completed";
    case Outcome::overflowed:
      return "overflowed";
    case Outcome::step_collapsed:
      return "step_collapsed";
  }
  return "?";
}

bool same_options(const Options& a, const Options& b) {
  return a.method == b.method && a.stabilize == b.stabilize && a.start == b.start &&
         a.end == b.end && a.steps == b.steps && a.step_size == b.step_size &&
         a.tolerance == b.tolerance && a.snapshots == b.snapshots && a.threads == b.threads;
}

}  // namespace

TEST_CASE("0.1: Options") {
  CHECK(same_options({}, {"erk4", "auto", 0, 1, 0, 0, 0, 1, 1}));
  CHECK(same_options({"erk2", "none", 1, 2, 3, 4, 5, 6, 7}, {.method = "erk2",
                                                             .stabilize = "none",
                                                             .start = 1,
                                                             .end = 2,
                                                             .steps = 3,
                                                             .step_size = 4,
                                                             .tolerance = 5,
                                                             .snapshots = 6,
                                                             .threads = 7}));
}

TEST_CASE("0.1: Result") {
  const Result positional{
      Outcome::overflowed, 1, {2}, "none", "why", {"warning"}, 3, 4, 5, 6, 7, 8, 9, 10};
  const Result designated{.outcome = Outcome::overflowed,
                          .time = 1,
                          .state = {2},
                          .stabilize = "none",
                          .stabilize_reason = "why",
                          .warnings = {"warning"},
                          .step_size = 3,
                          .steps = 4,
                          .rejected_steps = 5,
                          .evaluations = 6,
                          .precomputations = 7,
                          .choice_seconds = 8,
                          .precompute_seconds = 9,
                          .stepping_seconds = 10};
  for (const Result& r : {positional, designated}) {
    CHECK(r.outcome == Outcome::overflowed);
    CHECK(r.state == Vector{2});
    CHECK(r.stabilize + ' ' + r.stabilize_reason + ' ' + r.warnings.at(0) == "none why warning");
    CHECK(std::vector{r.steps, r.rejected_steps, r.evaluations, r.precomputations} ==
          std::vector<std::size_t>{4, 5, 6, 7});
    CHECK(std::vector{r.time, r.step_size, r.choice_seconds, r.precompute_seconds,
                      r.stepping_seconds} == std::vector<double>{1, 3, 8, 9, 10});
  }
}

TEST_CASE("0.1: solve with equal steps") {
  const Result result = solve(relaxation(), Vector{0}, {.stabilize = "none", .end = 2, .steps = 8});
  CHECK(outcome_name(result.outcome) == "completed");
  CHECK(result.time == 2);
  CHECK(all_near(result.state, {relaxed(2)}));
  CHECK(result.stabilize == "none");
  CHECK(result.stabilize_reason.empty());
  CHECK(result.warnings.empty());
  CHECK(result.step_size == 0.25);
  CHECK(result.steps == 8);
  CHECK(result.rejected_steps == 0);
  CHECK(result.evaluations == 32);
  CHECK(result.precomputations == 1);

  CHECK(solve(relaxation(), Vector{0}, {.step_size = 0.3}).step_size == 0.25);
  CHECK_THROWS_AS(solve(relaxation(), Vector{0}, {.steps = 1, .tolerance = 1e-6}), InputError);
  CHECK_THROWS_AS(solve(relaxation(), Vector{0, 0}, {.steps = 1}), InputError);
}

TEST_CASE("0.1: solve with an observer") {
  Vector times;
  Vector values;
  const Observer observer = [&](double t, Modes y) {
    times.emplace_back(t);
    values.push_back(y[0]);
  };
  solve(relaxation(), Vector{0}, {.start = 1, .end = 2, .steps = 3, .snapshots = 2, .threads = 2},
        observer);
  CHECK(times == Vector{1, 1.5, 2});
  CHECK(all_near(values, {0, relaxed(0.5), relaxed(1)}));
}

TEST_CASE("0.1: solve with a dense L") {
  // y0' = y1 + 1 and y1' = 1.
  Matrix jordan(2);
  jordan(0, 1) = 1;
  CHECK(all_near(solve({jordan, unit_forcing}, Vector(2), {.end = 2, .steps = 4}).state, {4, 2}));
}

TEST_CASE("0.1: solve with adaptive steps, and its failures") {
  // y = 1 / (1 - t).
  const System singular{Vector{0},
                        [](double, Modes y, std::span<Complex> out) { out[0] = y[0] * y[0]; }};
  CHECK(all_near(solve(singular, Vector{1}, {.end = 0.5, .tolerance = 1e-9}).state, {2}, 1e-6));
  const Result collapsed = solve(singular, Vector{1}, {.end = 2, .tolerance = 1e-8});
  CHECK(outcome_name(collapsed.outcome) == "step_collapsed");
  CHECK(near(collapsed.time, 1, 1e-5));
  CHECK(outcome_name(solve(singular, Vector{1}, {.end = 2, .steps = 100}).outcome) == "overflowed");
}

TEST_CASE("0.1: Stepper") {
  const System system = relaxation();
  Stepper stepper(find_method("erk4"), system, 0.25);
  stepper.start(1, Vector{0});
  stepper.step();
  stepper.step();
  CHECK(stepper.time() == 1.5);
  CHECK(stepper.steps() == 2);
  CHECK(stepper.evaluations() == 8);
  CHECK(near(stepper.state()[0], relaxed(0.5)));
  CHECK(all_near(stepper.memory(), {relaxed(0.5)}));

  Stepper multivalue(find_method("epbm5"), system, 0.25);
  multivalue.start(0, Vector{0});
  multivalue.step();
  stepper = Stepper(find_method("epbm5"), system, 0.25);
  stepper.resume(0, multivalue.steps(), multivalue.memory());
  Stepper moved(std::move(stepper));
  moved.step();
  multivalue.step();
  CHECK(moved.time() == 0.5);
  CHECK(moved.memory() == multivalue.memory());
  CHECK(near(moved.state()[0], relaxed(0.5)));
}

}  // namespace user
