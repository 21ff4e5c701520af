#include <phistep/integrators/methods/weight.hpp>

#include <algorithm>
#include <utility>

namespace phistep::detail {
namespace {

Weight without_zeros(Weight weight) {
  std::erase_if(weight.parts, [](const Weight::Multiple& part) { return part.coefficient == 0; });
  return weight;
}

}  // namespace

Weight operator+(Weight a, const Weight& b) {
  for (const Weight::Multiple& part : b.parts) {
    const auto same = std::find_if(
        a.parts.begin(), a.parts.end(),
        [&](const Weight::Multiple& other) { return other.function == part.function; });
    if (same == a.parts.end()) {
      a.parts.push_back(part);
    } else {
      same->coefficient += part.coefficient;
    }
  }
  return without_zeros(std::move(a));
}

Weight operator*(double factor, Weight weight) {
  for (Weight::Multiple& part : weight.parts) part.coefficient *= factor;
  return without_zeros(std::move(weight));
}

Weight operator-(Weight a, const Weight& b) {
  return std::move(a) + -1 * b;
}

Weight phi_of(int order, double scale) {
  return {{{{BasisFunction::Kind::phi, scale, order}, 1}}};
}

Weight next_power(Weight weight) {
  for (Weight::Multiple& part : weight.parts) ++part.function.order;
  return weight;
}

Weight rational(int power, double diagonal) {
  return {{{{BasisFunction::Kind::rational, diagonal, power}, 1}}};
}

}  // namespace phistep::detail
