// Seeded random formulas and damaged files.

#include <phistep/equations/parsing/parse.hpp>
#include <phistep/problems/transform.hpp>
#include <phistep/tests/problems/fuzz/exercise.hpp>
#include <phistep/tests/problems/typed.hpp>
#include <phistep/tests/support/catch.hpp>
#include <phistep/tests/support/scratch.hpp>

#include <fmt/format.h>

#include <random>

namespace phistep::test {
namespace {

/// A formula, and its values worked out step by step with none of the code under test.
struct Worked {
  std::string text;
  Vector values;
};

class FormulaMaker {
 public:
  static constexpr double t = 0.3;

  FormulaMaker(unsigned seed, const Problem& problem)
      : random_(seed),
        grid_(problem.grid.axes(), FieldKind::complex, Dealias::none),
        u_(problem.initial()),
        real_(problem.grid.kind() == FieldKind::real) {}

  Worked make(int depth) {
    if (depth == 0) return leaf();
    const Worked a = make(depth - 1);
    const Worked b = make(static_cast<int>(random_() % depth));
    using Z = Complex;
    switch (random_() % 11) {
      case 0:
      case 1:
        return join("({} + {})", a, b, [](Z p, Z q) { return p + q; });
      case 2:
        return join("({} - 0.5*{})", a, b, [](Z p, Z q) { return p - 0.5 * q; });
      case 3:
      case 4:
        return join("({} {})", a, b, [](Z p, Z q) { return p * q; });
      case 5:
        return join("({}/(9 + |{}|^2))", a, b, [](Z p, Z q) { return p / (9 + std::norm(q)); });
      case 6:
        return join("({}^3)", a, b, [](Z p, Z) { return p * p * p; });
      case 7:
        return join("(conj({})*re({}))", a, b, [](Z p, Z q) { return std::conj(p) * q.real(); });
      case 8:
        return join("sin({}/4)", a, b, [](Z p, Z) { return std::sin(p / 4.0); });
      case 9:
        return join("im(exp(i*t)*{})", a, b,
                    [](Z p, Z) { return (std::polar(1.0, t) * p).imag(); });
      default:
        return {"((" + a.text + ")_x)", slope(a.values)};
    }
  }

 private:
  Worked leaf() {
    switch (random_() % 7) {
      case 0:
        return {"(u_x)", slope(u_)};
      case 1:
        return {"cos(x)", on_grid(grid_, [](double x, double) { return std::cos(x); })};
      case 2:
        return {"(t)", Vector(u_.size(), t)};
      case 3:
        return {real_ ? "(-1)" : "(i)", Vector(u_.size(), real_ ? -1 : Complex(0, 1))};
      default:
        return {"(u)", u_};
    }
  }

  static Worked join(const char* pattern, const Worked& a, const Worked& b,
                     const std::function<Complex(Complex, Complex)>& rule) {
    Worked result{fmt::format(fmt::runtime(pattern), a.text, b.text), a.values};
    std::transform(a.values.begin(), a.values.end(), b.values.begin(), result.values.begin(), rule);
    return result;
  }

  Vector slope(const Vector& values) const {
    Transform transform(grid_);
    Vector modes = transform.modes(values);
    const std::vector<double> k = grid_.wavenumbers(0);
    for (std::size_t mode = 0; mode < k.size(); ++mode) modes[mode] *= Complex(0, k[mode]);
    return transform.field(modes);
  }

  std::mt19937 random_;
  Grid grid_;
  Vector u_;
  bool real_;
};

}  // namespace

TEST_CASE("L plus N of a random equation equals its right-hand side") {
  namespace eq = detail::equations;
  for (unsigned seed = 0; seed < 300; ++seed) {
    // The damping keeps L well-posed, and is taken out again below.
    Typed typed{.initial = seed % 2 == 0 ? "0.3 + sin(x)/2" : "0.3 + exp(i*x)/2", .points = "243"};
    const Worked formula =
        FormulaMaker(seed, typed.load()).make(static_cast<int>(1 + seed / 2 % 4));
    INFO("seed " << seed << ": " << formula.text);
    typed.equation = "u_t = " + formula.text + " - u_xxxxxxxx";
    Problem problem = typed.load();
    std::erase_if(problem.linear, [](const LinearTerm& term) { return term.order[0] == 8; });

    const System system = make_system(problem);
    const Vector u = initial_modes(problem);
    Vector rate(u.size());
    system.nonlinear(FormulaMaker::t, u, rate);
    for (std::size_t mode = 0; mode < u.size(); ++mode) {
      rate[mode] += std::get<Vector>(system.linear)[mode] * u[mode];
    }
    // Derivatives amplify the round-off of high modes, so only the low ones are compared.
    const Vector expected = Transform(problem.grid).modes(formula.values);
    const std::vector<int> numbers = problem.grid.mode_numbers(0);
    for (std::size_t mode = 0; mode < u.size(); ++mode) {
      if (std::abs(numbers[mode]) > 8) rate[mode] = expected[mode];
    }
    REQUIRE(max_difference(rate, expected) < 1e-10);

    const eq::Scope scope{eq::var_u | eq::var_x | eq::var_t,
                          problem.grid.axes(),
                          {{"u", 1, problem.grid.kind() == FieldKind::real}}};
    const std::string printed = eq::parse_formula(formula.text, scope)->text;
    REQUIRE(eq::parse_formula(printed, scope)->text == printed);
  }
}

TEST_CASE("a damaged problem file is read or refused in one line") {
  const std::string sound = read_text(PHISTEP_SOURCE_DIR "/examples/zds.toml");
  const std::string_view alphabet = "()[]|^*/-_=\"'\\\n., 019eituxy\xCF\x80\xFF";
  std::mt19937 random(1);
  int refused = 0;
  const int trials = 1000;
  for (int trial = 0; trial < trials; ++trial) {
    std::string text = sound;
    for (auto edits = 1 + random() % 3; edits > 0; --edits) {
      const std::size_t place = random() % text.size();
      const std::size_t removed = random() % 3;
      text.replace(place, removed, random() % 2, alphabet[random() % alphabet.size()]);
    }
    INFO(text);
    const std::string message = exercise_problem_file(text);
    REQUIRE((message.empty() || is_located_line(message)));
    refused += message.empty() ? 0 : 1;
  }
  CHECK(refused > trials / 4);
  CHECK(refused < trials);
}

}  // namespace phistep::test
