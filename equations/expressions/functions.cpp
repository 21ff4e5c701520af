#include <phistep/equations/expressions/functions.hpp>

#include <cmath>
#include <complex>
#include <numbers>
#include <utility>

namespace phistep::detail::equations {
namespace {

using Argument = const Expression&;

Expression squared(Argument z) {
  return power(z, number(2));
}

Expression root_of_one_minus_square(Argument z) {
  return call("sqrt", sum({number(1), scaled(-1, squared(z))}));
}

Expression slope_of_abs(Argument z, Argument dz) {
  return call("re", product({call("conj", call("sign", z)), dz}));
}

Expression slope_of_sign(Argument z, Argument dz) {
  return product({number({0, 1}), call("sign", z), call("im", quotient(dz, z))});
}

Expression minus(Argument a, Argument b) {
  return sum({a, scaled(-1, b)});
}

/// `above` where z > 0, and `below` where z < 0.
Expression by_sign(Argument z, Argument above, Argument below) {
  return sum({below, product({call("step", z), minus(above, below)})});
}

Expression slope_of_mod(Argument a, Argument da, Argument b, Argument db) {
  const Expression whole = quotient(minus(a, call(*find_function("mod"), a, b)), b);
  return minus(da, product({whole, db}));
}

constexpr Function function_of_two(std::string_view name, double (*value)(double, double),
                                   Expression (*chain_rule)(Argument, Argument, Argument,
                                                            Argument)) {
  return {name, nullptr, nullptr, nullptr, false, value, chain_rule};
}

/// `value` is generic, and serves real and complex arguments.
template <class Value>
constexpr Function function_of(std::string_view name, Value value,
                               Expression (*chain_rule)(Argument, Argument),
                               bool real_valued = false) {
  return {name, value, [](Complex z) -> Complex { return Value{}(z); }, chain_rule, real_valued};
}

// clang-format off
constexpr Function all_functions[] = {
    function_of("abs", [](auto z) { return std::abs(z); }, slope_of_abs, true),
    function_of("re", [](auto z) { return std::real(z); },
                [](Argument, Argument dz) { return call("re", dz); }, true),
    function_of("im", [](auto z) { return std::imag(z); },
                [](Argument, Argument dz) { return call("im", dz); }, true),
    {"conj", [](double z) { return z; }, [](Complex z) { return std::conj(z); },
     [](Argument, Argument dz) { return call("conj", dz); }},
    function_of("sqrt", [](auto z) { return std::sqrt(z); },
                [](Argument z, Argument dz) { return quotient(dz, scaled(2, call("sqrt", z))); }),
    function_of("exp", [](auto z) { return std::exp(z); },
                [](Argument z, Argument dz) { return product({call("exp", z), dz}); }),
    function_of("log", [](auto z) { return std::log(z); },
                [](Argument z, Argument dz) { return quotient(dz, z); }),
    function_of("sin", [](auto z) { return std::sin(z); },
                [](Argument z, Argument dz) { return product({call("cos", z), dz}); }),
    function_of("cos", [](auto z) { return std::cos(z); },
                [](Argument z, Argument dz) { return product({number(-1), call("sin", z), dz}); }),
    function_of("tan", [](auto z) { return std::tan(z); },
                [](Argument z, Argument dz) { return quotient(dz, squared(call("cos", z))); }),
    function_of("sinh", [](auto z) { return std::sinh(z); },
                [](Argument z, Argument dz) { return product({call("cosh", z), dz}); }),
    function_of("cosh", [](auto z) { return std::cosh(z); },
                [](Argument z, Argument dz) { return product({call("sinh", z), dz}); }),
    function_of("tanh", [](auto z) { return std::tanh(z); },
                [](Argument z, Argument dz) { return product({squared(call("sech", z)), dz}); }),
    function_of("sech", [](auto z) { return 1.0 / std::cosh(z); },
                [](Argument z, Argument dz) {
                  return product({number(-1), call("sech", z), call("tanh", z), dz});
                }),
    function_of("asin", [](auto z) { return std::asin(z); },
                [](Argument z, Argument dz) { return quotient(dz, root_of_one_minus_square(z)); }),
    function_of("acos", [](auto z) { return std::acos(z); },
                [](Argument z, Argument dz) {
                  return quotient(scaled(-1, dz), root_of_one_minus_square(z));
                }),
    function_of("atan", [](auto z) { return std::atan(z); },
                [](Argument z, Argument dz) { return quotient(dz, sum({number(1), squared(z)})); }),
    function_of("sign", [](auto z) { return z == 0.0 ? z : z / std::abs(z); }, slope_of_sign),
    {"step", [](double z) { return z == 0 || std::isnan(z) ? z + 0.5 : (z > 0 ? 1.0 : 0.0); }, nullptr,
     [](Argument, Argument) { return number(0); }},
    {"erf", [](double z) { return std::erf(z); }, nullptr,
     [](Argument z, Argument dz) {
       return product({number(2 * std::numbers::inv_sqrtpi), call("exp", scaled(-1, squared(z))), dz});
     }},
    function_of_two("max", [](double a, double b) { return a < b || std::isnan(b) ? b : a; },
                    [](Argument a, Argument da, Argument b, Argument db) { return by_sign(minus(a, b), da, db); }),
    function_of_two("min", [](double a, double b) { return a > b || std::isnan(b) ? b : a; },
                    [](Argument a, Argument da, Argument b, Argument db) { return by_sign(minus(b, a), da, db); }),
    function_of_two("mod", [](double a, double b) { return a - b * std::floor(a / b); }, slope_of_mod),
    function_of_two("atan2", [](double a, double b) { return std::atan2(a, b); },
                    [](Argument a, Argument da, Argument b, Argument db) {
                      return quotient(minus(product({b, da}), product({a, db})), sum({squared(a), squared(b)}));
                    }),
};
// clang-format on

constexpr std::pair<std::string_view, std::string_view> other_names[] = {
    {"real", "re"},     {"Re", "re"},         {"imag", "im"},       {"Im", "im"},
    {"ln", "log"},      {"sgn", "sign"},      {"arcsin", "asin"},   {"arccos", "acos"},
    {"arctan", "atan"}, {"arctan2", "atan2"}, {"heaviside", "step"}};

}  // namespace

std::span<const Function> functions() {
  return all_functions;
}

const Function* find_function(std::string_view name) {
  for (const auto& [other, usual] : other_names) {
    if (name == other) name = usual;
  }
  for (const Function& function : all_functions) {
    if (function.name == name) return &function;
  }
  return nullptr;
}

}  // namespace phistep::detail::equations
