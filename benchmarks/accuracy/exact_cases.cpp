#include <phistep/benchmarks/accuracy/exact_cases.hpp>
#include <phistep/integrators/method.hpp>
#include <phistep/problems/internal/problem_file.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <sstream>

namespace phistep::benchmarks {
namespace {

/// Drawn evenly in its logarithm.
struct Span {
  const char* name;
  double least;
  double most;
  bool whole = false;
};

struct Family {
  const char* name;
  const char* equation;
  const char* exact;
  const char* domain;
  /// n is the number of points and T the end.
  std::vector<Span> parameters;
};

constexpr const char* circle = "[0, '2*pi']";
constexpr const char* torus = "[[0, '2*pi'], [0, '2*pi']]";

/// Solitary waves stay so far from the ends that their images are below rounding.
const std::vector<Family>& families() {
  // clang-format off
  static const std::vector<Family> all{
      {"KdV soliton", "u_t = -6*u*u_x - u_xxx", "2*k^2*sech(k*(x - 4*k^2*t))^2", "['-20/k', '36/k']",
       {{"k", 0.5, 1}, {"n", 96, 768, true}, {"T", 1, 4}}},
      {"Kawahara soliton", "u_t + u*u_x + u_xxx - u_xxxxx = 0",
       "105/169*sech((x - 36/169*t)/(2*sqrt(13)))^4", "[-80, 130]",
       {{"n", 48, 384, true}, {"T", 20, 200}}},
      {"NLS soliton", "i*u_t + u_xx/2 + |u|^2*u = 0", "sech(x - v*t)*exp(i*(v*x + (1 - v^2)*t/2))",
       "[-36, '36 + v*T']", {{"v", 0.3, 4}, {"n", 192, 1536, true}, {"T", 1, 10}}},
      {"NLS breather", "u_t = i*u_xx + i*|u|^2*u",
       "exp(i*t)*((2*cosh(t) + 2i*sinh(t))/(2*cosh(t) - sqrt(2)*cos(x)) - 1)", circle,
       {{"n", 24, 256, true}, {"T", 0.5, 8}}},
      {"NLS plane wave", "i*u_t + u_xx - |u|^2*u = 0", "a*exp(i*(m*x - (m^2 + a^2)*t))", circle,
       {{"a", 0.1, 2}, {"m", 1, 12, true}, {"n", 32, 128, true}, {"T", 0.5, 50}}},
      {"coherent state", "i*u_t = -u_xx/2 + x^2/2*u",
       "exp(-(x - a*cos(t))^2/2 - i*(t/2 + a*x*sin(t) - a^2*sin(2*t)/4))", "[-12, 12]",
       {{"a", 0.5, 3}, {"n", 48, 256, true}, {"T", 1, 30}}},
      {"wave packet", "i*u_t = -u_xx/2",
       "exp(-(x - k*t)^2/(1 + 2i*t) + i*k*(x - k*t/2))/sqrt(1 + 2i*t)", "[-12, 24]",
       {{"k", 2, 40}, {"n", 128, 1024, true}, {"T", 0.05, 0.25}}},
      {"Burgers", "u_t = -u*u_x + nu*u_xx",
       "2*nu*m*sin(m*x)/((1 + b)*exp(nu*m^2*t) + cos(m*x))", circle,
       {{"nu", 0.01, 0.1}, {"b", 0.02, 1}, {"m", 1, 6, true}, {"n", 32, 512, true}, {"T", 0.5, 4}}},
      {"Burgers about a mean", "u_t = -(u - c)*u_x + nu*u_xx",
       "c + 2*nu*sin(x)/((1 + b)*exp(nu*t) + cos(x))", circle,
       {{"c", 3, 300}, {"nu", 0.01, 0.1}, {"b", 0.01, 0.5}, {"n", 16, 256, true}, {"T", 1, 20}}},
      {"periodic forcing", "u_t = 0.01*u_xx + 2*pi*f*cos(2*pi*f*t)*cos(m*x) + 0.01*m^2*sin(2*pi*f*t)*cos(m*x)",
       "2 + sin(2*pi*f*t)*cos(m*x)", circle,
       {{"f", 1, 50, true}, {"m", 1, 16, true}, {"n", 16, 96, true}, {"T", 1, 20, true}}},
      {"pulse", "u_t = u_xx + sech((t - s*T)/w)^2/w", "3 + tanh((t - s*T)/w) + exp(-t)*cos(x)", circle,
       {{"w", 1e-3, 2}, {"s", 0.2, 0.9}, {"n", 8, 32, true}, {"T", 10, 100}}},
      {"dip and recovery", "u_t = u_xx + (t - T/2)*u", "exp(t*(t - T)/2)*(1 + exp(-t)*cos(x)/2)",
       circle, {{"n", 8, 32, true}, {"T", 2, 13}}},
      {"bistable", "u_t = 0.01*u_xx + u - u^3", "1/sqrt(1 + (1/a^2 - 1)*exp(-2*t))", circle,
       {{"a", 0.01, 3}, {"n", 8, 32, true}, {"T", 2, 500}}},
      {"unstable mean", "u_t = u_xx + r*u", "exp((r - 1)*t)*sin(x)", circle,
       {{"r", 0.8, 3}, {"n", 8, 64, true}, {"T", 5, 50}}},
      {"2-D Burgers", "u_t = -u*(u_x + u_y) + nu*laplacian(u)",
       "2*nu*sin(x + y)/((1 + b)*exp(2*nu*t) + cos(x + y))", torus,
       {{"nu", 0.02, 0.2}, {"b", 0.1, 2}, {"n", 16, 64, true}, {"T", 0.5, 4}}},
      {"2-D plane wave", "u_t = i*laplacian(u) - i*|u|^2*u", "exp(i*(m*x + 2*y - (m^2 + 5)*t))", torus,
       {{"m", 1, 6, true}, {"n", 16, 40, true}, {"T", 0.5, 10}}},
  };
  // clang-format on
  return all;
}

class Dice {
 public:
  explicit Dice(std::uint32_t seed) : random_(seed) {}

  std::size_t below(std::size_t count) { return random_() % count; }
  double draw(const Span& span) {
    const double value =
        span.least * std::pow(span.most / span.least, static_cast<double>(random_()) * 0x1p-32);
    return span.whole ? std::round(value) : value;
  }

 private:
  std::mt19937 random_;
};

detail::RunOptions random_options(Dice& dice, detail::RunOptions options) {
  const Method method =
      dice.below(4) == 0 ? find_method("erk4") : methods()[dice.below(methods().size())];
  options.method = method;
  constexpr std::array stabilizers{"auto", "auto", "auto", "auto", "none", "spectral:pi/128"};
  options.stabilizer = Stabilizer(stabilizers.at(dice.below(stabilizers.size())));
  if (detail::can_adapt_steps(method) && method.order > 2 && dice.below(3) == 0) {
    options.steps = 0;
    options.tolerance = dice.draw({"", 1e-10, 1e-3});
  } else {
    // Round numbers, as people give them, are the ones that keep time with a forcing.
    const double steps = dice.draw({"", 20, 8000});
    const double unit = std::pow(10, std::floor(std::log10(steps)));
    options.steps =
        static_cast<std::size_t>(dice.below(2) == 0 ? steps : std::round(steps / unit) * unit);
  }
  return options;
}

}  // namespace

ExactCase exact_case(std::uint32_t seed) {
  Dice dice(seed);
  const Family& family = families()[seed % families().size()];
  std::string text = fmt::format(
      "equation = '{}'\nexact = '{}'\ndomain = {}\npoints = 'n'\ntime = [0, 'T']\n[parameters]\n",
      family.equation, family.exact, family.domain);
  for (const Span& span : family.parameters) {
    text += fmt::format("{} = {:.4g}\n", span.name, dice.draw(span));
  }
  std::istringstream input(text);
  detail::Model model = detail::file::read_model(input, "case.toml");
  const detail::RunOptions options = random_options(dice, model.defaults);
  std::ranges::replace(text, '\n', ';');
  return {family.name, text, std::move(model), options, dice.draw({"", 1e-10, 1e-2})};
}

}  // namespace phistep::benchmarks
