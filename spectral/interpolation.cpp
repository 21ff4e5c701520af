#include <phistep/spectral/interpolation.hpp>

namespace phistep::detail::spectral {

namespace {

/// A Nyquist mode stands for a cosine, which a finer grid holds as two modes of half the size.
Complex mode_on(const Grid& to, const ModeNumbers& numbers, const Grid& from,
                std::span<const Complex> modes) {
  unsigned joined = 0;
  double share = 1;
  for (std::size_t axis = 0; axis < to.axes().size(); ++axis) {
    const std::size_t twice = 2 * static_cast<std::size_t>(std::abs(numbers[axis]));
    const std::size_t old_points = from.axes()[axis].points;
    if (twice > old_points) return 0;
    if (old_points == to.axes()[axis].points) continue;
    if (twice == old_points) share /= 2;
    if (twice == to.axes()[axis].points) joined |= 1U << axis;
  }
  Complex sum = 0;
  for (unsigned flipped = 0; flipped <= joined; ++flipped) {
    if ((flipped & ~joined) != 0) continue;
    ModeNumbers image = numbers;
    for (std::size_t axis = 0; axis < max_axes; ++axis) {
      if ((flipped >> axis & 1U) != 0) image[axis] = -image[axis];
    }
    if (const auto place = from.find(image)) {
      sum += place->conjugate ? std::conj(modes[place->index]) : modes[place->index];
    }
  }
  return share * sum;
}

}  // namespace

Vector transfer_modes(const Grid& from, std::span<const Complex> modes, const Grid& to) {
  Vector moved;
  moved.reserve(to.modes());
  to.for_each_mode(
      [&](const ModeNumbers& numbers) { moved.push_back(mode_on(to, numbers, from, modes)); });
  return moved;
}

}  // namespace phistep::detail::spectral
