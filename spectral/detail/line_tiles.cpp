#include <phistep/spectral/detail/butterflies.hpp>
#include <phistep/spectral/detail/real_pairing.hpp>
#include <phistep/spectral/detail/tilings.hpp>

#include <optional>

namespace phistep::detail::spectral {
namespace {

/// One axis. The first passes split the line into independent blocks, and those are the tiles.
class LineTiles final : public TiledTransform {
 public:
  LineTiles(const Grid& grid, Traffic traffic, InstructionSet set)
      : moves_(moves_for(set)),
        lanes_(lanes_of(set)),
        modes_(grid.axis_modes(0, grid.kind())),
        scale_(1 / static_cast<double>(grid.points())),
        butterflies_(grid.values() / 2, Lanes::along, set),
        inputs_(traffic.inputs),
        stride_(2 * odd_cache_lines(grid.values() / 2 + most_lanes)),
        lines_((traffic.inputs + traffic.outputs) * stride_) {
    if (grid.kind() == FieldKind::real) pairing_.emplace(modes_, set);
    while (!butterflies_.fits_cache(outer_passes_)) ++outer_passes_;
    tile_size_ = 2 * butterflies_.span(outer_passes_) * lanes_;
    tiles_ = grid.values() / tile_size_;
    tile_points_ = grid.points() / tiles_;
  }

  void points_of(std::size_t tile, std::size_t* points) const override {
    for (std::size_t i = 0; i < tile_points_; ++i) {
      const std::size_t position = tile * tile_points_ + i;
      const std::size_t vector = position / lanes_;
      // Of paired values, the real parts are the even points.
      points[i] = pairing_
                      ? 2 * butterflies_.point_at(vector / 2 * lanes_ + i % lanes_) + vector % 2
                      : butterflies_.point_at(position);
    }
  }

  void begin(std::size_t input, const Multiplication& by, const Complex* modes) override {
    double* const line = tile_of(input, 0);
    if (pairing_) {
      pairing_->pair(by, modes, true, line);
    } else {
      moves_.spread(modes_, by, modes, line);
    }
    if (outer_passes_ > 0) butterflies_.to_grid(line, 0, outer_passes_);
  }

  const double* to_grid(std::size_t input, std::size_t tile, unsigned /*member*/) override {
    double* const values = tile_of(input, tile);
    butterflies_.to_grid(values, outer_passes_, butterflies_.passes());
    return values;
  }

  double* output_values(std::size_t output, std::size_t tile, unsigned /*member*/) override {
    return tile_of(inputs_ + output, tile);
  }

  void to_modes(std::size_t output, std::size_t tile, unsigned /*member*/) override {
    butterflies_.to_modes(tile_of(inputs_ + output, tile), outer_passes_, butterflies_.passes());
  }

  void end(std::size_t output, const Multiplication& by, Complex* modes) override {
    double* const line = tile_of(inputs_ + output, 0);
    if (outer_passes_ > 0) butterflies_.to_modes(line, 0, outer_passes_);
    if (pairing_) {
      pairing_->unpair(line, true, by, modes);
    } else {
      moves_.collect(modes_, line, by.scaled(scale_), modes);
    }
  }

 private:
  double* tile_of(std::size_t line, std::size_t tile) {
    return &lines_[line * stride_ + tile * tile_size_];
  }

  const Moves& moves_;
  std::size_t lanes_;
  AxisModes modes_;
  double scale_;
  Butterflies butterflies_;
  std::optional<RealPairing> pairing_;
  std::size_t outer_passes_ = 0;
  std::size_t inputs_;
  /// In doubles.
  std::size_t tile_size_;
  std::size_t stride_;
  /// The inputs, then the outputs.
  AlignedVector<double> lines_;
};

}  // namespace

std::unique_ptr<TiledTransform> make_line_tiles(const Grid& grid, Traffic traffic,
                                                InstructionSet set) {
  return std::make_unique<LineTiles>(grid, traffic, set);
}

}  // namespace phistep::detail::spectral
