#include <phistep/spectral/interpolation.hpp>

namespace phistep::detail::spectral {

Vector transfer_modes(const Grid& from, std::span<const Complex> modes, const Grid& to) {
  Vector moved(to.modes());
  const std::size_t axes = from.axes().size();
  const Complex* mode = modes.data();
  from.for_each_mode([&](const ModeNumbers& numbers) {
    const Complex value = *mode++;
    // A Nyquist mode stands for a cosine, which another grid holds as two modes of half the size.
    unsigned split = 0;
    double share = 1;
    for (std::size_t axis = 0; axis < axes; ++axis) {
      const std::size_t points = from.axes()[axis].points;
      if (2 * numbers[axis] != static_cast<int>(points) || to.axes()[axis].points == points) {
        continue;
      }
      split |= 1U << axis;
      share /= 2;
    }
    for (unsigned flipped = 0; flipped <= split; ++flipped) {
      if ((flipped & ~split) != 0) continue;
      ModeNumbers image = numbers;
      for (std::size_t axis = 0; axis < axes; ++axis) {
        if ((flipped >> axis & 1U) != 0) image[axis] = -image[axis];
      }
      if (const auto place = to.find(image)) {
        moved[place->index] = share * (place->conjugate ? std::conj(value) : value);
      }
    }
  });
  return moved;
}

}  // namespace phistep::detail::spectral
