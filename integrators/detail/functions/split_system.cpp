#include <phistep/integrators/detail/functions/block_algebra.hpp>
#include <phistep/integrators/internal/split_system.hpp>
#include <phistep/support/vectors.hpp>

#include <string>
#include <utility>

namespace phistep::detail {

SplitSystem to_split_system(System system) {
  return {to_blocks(std::move(system.linear)), std::move(system.nonlinear),
          std::move(system.wavenumbers_squared), system.leading_coefficient};
}

SplitSystem to_split_system(BlockSystem system) {
  const BlockOperator& linear = system.linear;
  const std::vector<FieldGroup> groups = coupled_groups(linear);
  for (const FieldGroup& group : groups) {
    if (group.size() <= max_coupled_fields || is_dense(linear)) continue;
    throw InputError("the blocks couple " + std::to_string(group.size()) +
                     " fields, and the limit is " + std::to_string(max_coupled_fields));
  }
  std::vector<double> squares;
  if (!system.wavenumbers_squared.empty() && system.wavenumbers_squared.size() != linear.blocks()) {
    throw InputError("BlockSystem::wavenumbers_squared needs one entry for each block, or none");
  }
  for (std::size_t field = 0; field < linear.width(); ++field) {
    squares.insert(squares.end(), system.wavenumbers_squared.begin(),
                   system.wavenumbers_squared.end());
  }
  if (linear.width() > 1 && groups.size() == linear.width()) {
    Vector diagonal;
    diagonal.reserve(linear.size());
    for (std::size_t field = 0; field < linear.width(); ++field) {
      const std::span<const Complex> own = entries_at(linear, field, field);
      diagonal.insert(diagonal.end(), own.begin(), own.end());
    }
    system.linear = BlockOperator(std::move(diagonal));
  }
  return {std::move(system.linear), std::move(system.nonlinear), std::move(squares),
          system.leading_coefficient};
}

void require_usable(const SplitSystem& system) {
  if (system.whole_size() == 0) throw InputError("the system has no unknowns");
  if (!system.nonlinear) throw InputError("the system has no N; for N = 0, write zeros");
  if (!is_bounded(system.linear.entries(), system.ranks())) {
    throw InputError("L has an entry that is not finite");
  }
}

void require_state(std::span<const Complex> state, std::size_t size, const Ranks& ranks) {
  if (state.size() != size) {
    throw InputError("the initial value has " + std::to_string(state.size()) +
                     " entries, but L has " + std::to_string(size));
  }
  if (!is_bounded(state, ranks)) throw InputError("the initial value is not finite");
}

}  // namespace phistep::detail
