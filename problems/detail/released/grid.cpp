#include <phistep/problems/internal/spectral_types.hpp>

#include <utility>

namespace phistep {

using detail::to_spectral;

Grid::Grid(std::vector<Axis> axes, FieldKind kind, Dealias dealias)
    : axes_(std::move(axes)), kind_(kind), dealias_(dealias) {
  if (axes_.empty() || axes_.size() > 2) throw InputError("a grid has one or two axes");
  to_spectral(*this);  // which checks the axes
}

std::size_t Grid::points() const {
  return axes_[0].points * (axes_.size() == 2 ? axes_[1].points : 1);
}

std::size_t Grid::modes() const {
  return to_spectral(*this).modes();
}

std::vector<double> Grid::coordinates(std::size_t axis) const {
  return to_spectral(*this).coordinates(axis);
}

std::vector<int> Grid::mode_numbers(std::size_t axis) const {
  return to_spectral(*this).mode_numbers(axis);
}

std::vector<double> Grid::wavenumbers(std::size_t axis) const {
  return to_spectral(*this).wavenumbers(axis);
}

Vector Grid::derivative(DerivativeOrder order) const {
  return symbol_of(to_spectral(std::array{LinearTerm{1, order}}), to_spectral(*this));
}

}  // namespace phistep
