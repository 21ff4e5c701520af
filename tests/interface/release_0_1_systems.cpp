// Systems, phi functions, methods and stabilizers. Never change this file; see release_0_1.hpp.

#include <phistep/tests/interface/release_0_1.hpp>

namespace user {

static_assert(std::is_same_v<Complex, std::complex<double>>);
static_assert(std::is_same_v<Vector, std::vector<Complex>>);
static_assert(std::is_same_v<Operator, std::variant<Vector, Matrix>>);
static_assert(std::is_same_v<Nonlinear, std::function<void(double, Modes, std::span<Complex>)>>);
static_assert(std::is_base_of_v<std::invalid_argument, InputError>);
static_assert(max_phi_order >= 8);

static_assert(has_type<std::size_t (Matrix::*)() const>(&Matrix::size));
static_assert(has_type<std::size_t (System::*)() const>(&System::size));
static_assert(has_type<Complex (*)(int, Complex)>(&phi));
static_assert(has_type<const std::vector<Method>& (*)()>(&methods));
static_assert(has_type<Method (*)(std::string_view)>(&find_method));
static_assert(has_type<std::size_t (Method::*)(std::size_t) const>(&Method::evaluations));
static_assert(has_type<Stabilizer::Kind (Stabilizer::*)() const>(&Stabilizer::kind));
static_assert(has_type<double (Stabilizer::*)() const>(&Stabilizer::amount));
static_assert(has_type<int (Stabilizer::*)() const>(&Stabilizer::power));
static_assert(has_type<const std::string& (Stabilizer::*)() const>(&Stabilizer::text));
static_assert(has_type<System (*)(System, const Operator&)>(&repartition));
static_assert(has_type<System (*)(System, const Stabilizer&, const Method&, double)>(&stabilize));
static_assert(has_type<StabilizerChoice (*)(const System&, const Method&, Modes, double, double,
                                            double)>(&choose_stabilizer));

namespace {

struct Trace {
  Complex operator()(const Vector& diagonal) const { return diagonal.at(0) + diagonal.at(1); }
  Complex operator()(const Matrix& matrix) const { return matrix(0, 0) + matrix(1, 1); }
};

/// Entry (i, j) is 10 i + j.
struct ForeignMatrix {
  int columns = 2;
  static int rows() { return 2; }
  int cols() const { return columns; }
  double operator()(int row, int column) const { return 10 * row + column; }
};

std::string kind_name(Stabilizer::Kind kind) {
  switch (kind) {
    case Stabilizer::Kind::none:
      return "none";
    case Stabilizer::Kind::automatic:
      return "auto";
    case Stabilizer::Kind::spectral:
      return "spectral";
    case Stabilizer::Kind::laplacian:
      return "laplacian";
    case Stabilizer::Kind::shift:
      return "shift";
    case Stabilizer::Kind::hyperviscosity:
      return "hyper";
  }
  return "?";
}

/// L and N(0, 1) of a scalar system.
Vector parts_of(const System& system) {
  Vector out(1);
  system.nonlinear(0, Vector{1}, out);
  return {std::get<Vector>(system.linear).at(0), out[0]};
}

}  // namespace

TEST_CASE("0.1: InputError") {
  CHECK(std::string(InputError("cause").what()) == "cause");
  CHECK(std::string(InputError(std::string("cause")).what()) == "cause");
  CHECK_THROWS_AS(find_method("no such method"), InputError);
}

TEST_CASE("0.1: Matrix and Operator") {
  Matrix matrix(2);
  matrix(0, 1) = 3;
  matrix.data()[3] = 4;
  const Matrix& constant = matrix;
  CHECK(constant.size() == 2);
  CHECK(Vector(constant.data(), constant.data() + 4) == Vector{0, 0, 3, 4});
  CHECK(constant(1, 1) == 4.0);

  const Matrix copied = Matrix::from(ForeignMatrix{});
  CHECK(Vector(copied.data(), copied.data() + 4) == Vector{0, 10, 1, 11});
  CHECK_THROWS_AS(Matrix::from(ForeignMatrix{3}), InputError);

  CHECK(std::visit(Trace{}, Operator(Vector{1, 2})) == 3.0);
  CHECK(std::visit(Trace{}, Operator(copied)) == 11.0);
}

TEST_CASE("0.1: System") {
  const System positional{Vector{1, 2}, unit_forcing, {4, 9}, 0.5};
  const System designated{.linear = Vector{1, 2},
                          .nonlinear = unit_forcing,
                          .wavenumbers_squared = {4, 9},
                          .leading_coefficient = 0.5};
  for (const System& system : {positional, designated}) {
    const auto& [linear, nonlinear, squares, leading] = system;
    Vector out(2);
    nonlinear(0, Vector(2), out);
    CHECK(system.size() == 2);
    CHECK(std::get<0>(linear) == Vector{1, 2});
    CHECK(out == Vector{1, 1});
    CHECK(squares == std::vector<double>{4, 9});
    CHECK(leading == 0.5);
  }
  const System dense{Matrix(3), unit_forcing};
  CHECK(dense.size() == 3);
  CHECK(dense.wavenumbers_squared.empty());
  CHECK(dense.leading_coefficient == 1);
}

TEST_CASE("0.1: phi functions") {
  constexpr double e = std::numbers::e;
  CHECK(near(phi(1, Complex(0, pi)), Complex(0, 2 / pi)));
  CHECK(near(40320.0 * phi(8, 0), 1));

  void (*const of_number)(Complex, std::span<Complex>) = &phi_functions;
  Vector values(3);
  of_number(1, values);
  CHECK(all_near(values, {e, e - 1, e - 2}));
  phi_functions(0, values);
  CHECK(all_near(values, {1, 1, 0.5}));

  std::vector<Matrix> (*const of_matrix)(const Matrix&, int) = &phi_functions;
  Matrix nilpotent(2);
  nilpotent(0, 1) = 1;
  for (const std::vector<Matrix>& phis : {of_matrix(nilpotent, 1), phi_functions(nilpotent, 1)}) {
    REQUIRE(phis.size() == 2);
    CHECK(all_near({phis[0].data(), phis[0].data() + 4}, {1, 0, 1, 1}));
    CHECK(all_near({phis[1].data(), phis[1].data() + 4}, {1, 0, 0.5, 1}));
  }
}

TEST_CASE("0.1: Method") {
  const Method erk4 = find_method("erk4");
  const Method positional{"mine", "a copy", "nowhere", 4, true, true, 4, erk4.scheme};
  const Method designated{.name = "mine",
                          .description = "a copy",
                          .source = "nowhere",
                          .order = 4,
                          .exponential = true,
                          .one_step = true,
                          .evaluations_per_step = 4,
                          .scheme = erk4.scheme};
  for (const Method& method : {erk4, positional, designated}) {
    CHECK(method.order == 4);
    CHECK(method.exponential);
    CHECK(method.one_step);
    CHECK(method.evaluations_per_step == 4);
    CHECK(method.evaluations(10) == 40);
  }
  CHECK(positional.name + ", " + positional.description + ", " + positional.source ==
        "mine, a copy, nowhere");
  CHECK_FALSE(find_method("imrk4").exponential);
  CHECK_FALSE(find_method("epbm:5:1:1").one_step);
  CHECK(find_method("esdc:4:6").evaluations_per_step == 21);

  for (const char* name :
       {"erk1",  "erk2",  "erk3",  "erk4",  "etdrk4", "hochost4", "lawson4", "eab2",
        "eab3",  "eab4",  "esdc2", "esdc3", "esdc4",  "esdc5",    "esdc6",   "esdc7",
        "esdc8", "epbm2", "epbm3", "epbm4", "epbm5",  "epbm6",    "epbm7",   "epbm8",
        "imrk2", "imrk3", "imrk4", "imrk5", "rk4"}) {
    const auto listed = std::find_if(methods().begin(), methods().end(),
                                     [&](const Method& method) { return method.name == name; });
    REQUIRE(listed != methods().end());
    CHECK(listed->order == listed->name.back() - '0');
  }
}

TEST_CASE("0.1: amplification") {
  // For exponential Euler it is |exp(z) + phi_1(z) w|, with z = hL and w = hN.
  const Method euler = find_method("erk1");
  CHECK(near(amplification(euler, 0, 1), std::sqrt(2)));
  CHECK(near(amplification(euler, pi, 1), 1 + 2 / pi));
  const std::vector<double> k2{0, 1};
  const std::vector<double> factors = amplification(euler, pi, k2);
  CHECK(all_near({factors.begin(), factors.end()}, {1, 1 + 2 / pi}));

  double (*const one)(const Method&, double, double, double) = &amplification;
  std::vector<double> (*const many)(const Method&, double, std::span<const double>, double) =
      &amplification;
  const Complex z(-1, 1);
  const double repartitioned = std::abs(std::exp(z) + (std::exp(z) - 1.0) / z * Complex(1, 1));
  CHECK(near(one(euler, 1, 1, pi / 4), repartitioned));
  CHECK(near(many(euler, 1, k2, pi / 4).at(1), repartitioned));
}

TEST_CASE("0.1: Stabilizer") {
  int number = 0;
  for (const std::string text :
       {"none", "auto", "spectral:pi/4", "laplacian:1", "shift:2", "hyper4:3"}) {
    const Stabilizer stabilizer(text);
    CHECK(text.starts_with(kind_name(stabilizer.kind())));
    CHECK(static_cast<int>(stabilizer.kind()) == number++);
    CHECK(stabilizer.text() == text);
  }
  CHECK(Stabilizer("spectral:pi/4").amount() == pi / 4);
  CHECK(Stabilizer("hyper4:3").power() == 4);
  CHECK_THROWS_AS(Stabilizer("spectral"), InputError);
}

TEST_CASE("0.1: repartition and stabilize") {
  const System wave{Vector{Complex(0, 8)}, unit_forcing, {4}, 0.5};
  const auto stabilized = [&](const char* text) {
    return parts_of(stabilize(wave, Stabilizer(text), find_method("erk1"), 0.5));
  };
  CHECK(all_near(parts_of(repartition(wave, Vector{-3})), {{-3, 8}, 4}));
  CHECK(all_near(stabilized("none"), {{0, 8}, 1}));
  CHECK(all_near(stabilized("spectral:pi/4"), {{-8, 8}, 9}));
  CHECK(all_near(stabilized("laplacian:pi/4"), {{-2, 8}, 3}));
  CHECK(all_near(stabilized("shift:5"), {{-5, 8}, 6}));
  CHECK(all_near(stabilized("hyper4:3"), {{-12, 8}, 1}));
  CHECK_THROWS_AS(stabilized("auto"), InputError);
}

TEST_CASE("0.1: choose_stabilizer") {
  const StabilizerChoice positional{Stabilizer("shift:1"), "why", false};
  const StabilizerChoice designated{
      .stabilizer = Stabilizer("shift:1"), .reason = "why", .sufficient = false};
  for (const StabilizerChoice& choice : {positional, designated}) {
    CHECK(choice.stabilizer.text() + ", " + choice.reason == "shift:1, why");
    CHECK_FALSE(choice.sufficient);
  }
  CHECK(StabilizerChoice{}.stabilizer.text() == "none");

  const Method erk4 = find_method("erk4");
  CHECK(choose_stabilizer(relaxation(), erk4, Vector{0}, 0, 1, 0.1).stabilizer.text() == "none");
  const Problem zds = load_problem("zds");
  const StabilizerChoice choice =
      choose_stabilizer(make_system(zds), erk4, initial_modes(zds), 0, 20, 0.02);
  CHECK(choice.stabilizer.text() == "spectral:pi/256");
  CHECK(choice.sufficient);
  CHECK_FALSE(choice.reason.empty());
}

}  // namespace user
