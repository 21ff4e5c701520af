#include <phistep/spectral/detail/moves.hpp>
#include <phistep/spectral/detail/tilings.hpp>
#include <phistep/spectral/transform.hpp>

#include <algorithm>

namespace phistep::detail::spectral {
namespace {

/// A few arrays of so many points fit the first-level cache.
constexpr std::size_t preferred_tile_points = 512;

/// Whole transforms, with tiles that are stretches of the ordered values.
class FftwTiles final : public TiledTransform {
 public:
  FftwTiles(const Grid& grid, Traffic traffic, InstructionSet set)
      : transform_(grid),
        moves_(moves_for(set)),
        lanes_(lanes_of(set)),
        complex_(grid.kind() == FieldKind::complex) {
    tile_points_ = std::clamp(whole_packs(grid.points()), most_lanes, preferred_tile_points);
    tiles_ = (grid.points() + tile_points_ - 1) / tile_points_;
    tile_size_ = tile_points_ * (complex_ ? 2 : 1);
    inputs_.resize(traffic.inputs);
    outputs_.resize(traffic.outputs);
    for (Values& values : inputs_) values.resize(tiles_ * tile_size_);
    for (Values& values : outputs_) values.resize(tiles_ * tile_size_);
  }

  std::size_t points() const override { return transform_.grid().points(); }

  void points_of(std::size_t tile, std::size_t* points) const override {
    for (std::size_t i = 0; i < tile_points_; ++i) {
      const std::size_t lane = i % lanes_;
      points[i] = tile * tile_points_ + i - lane + (complex_ ? number_in_lane(lane, lanes_) : lane);
    }
  }

  void begin(std::size_t input, const Multiplication& by, const Complex* modes) override {
    Values& values = inputs_[input];
    // Exchanging parts has moved old values into the padding.
    std::fill(values.begin() + static_cast<std::ptrdiff_t>(size_), values.end(), 0);
    transform_.to_grid(modes, values.data(), by);
  }
  const double* to_grid(std::size_t input, std::size_t tile, unsigned /*member*/) override {
    return exchanged(&inputs_[input][tile * tile_size_]);
  }
  double* output_values(std::size_t output, std::size_t tile, unsigned /*member*/) override {
    return &outputs_[output][tile * tile_size_];
  }
  void to_modes(std::size_t output, std::size_t tile, unsigned member) override {
    exchanged(output_values(output, tile, member));
  }
  void end(std::size_t output, const Multiplication& by, Complex* modes) override {
    transform_.to_modes(outputs_[output].data(), modes, by);
  }

 private:
  double* exchanged(double* tile) const {
    if (complex_) moves_.exchange(tile, tile_points_ / lanes_);
    return tile;
  }

  Transform transform_;
  const Moves& moves_;
  std::size_t lanes_;
  bool complex_;
  /// The doubles of a field without padding, and of a tile.
  std::size_t size_ = transform_.grid().values();
  std::size_t tile_size_;
  std::vector<Values> inputs_;
  std::vector<Values> outputs_;
};

}  // namespace

std::unique_ptr<TiledTransform> make_fftw_tiles(const Grid& grid, Traffic traffic,
                                                InstructionSet set) {
  return std::make_unique<FftwTiles>(grid, traffic, set);
}

}  // namespace phistep::detail::spectral
