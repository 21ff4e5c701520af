#pragma once

#include <phistep/integrators/detail/functions/block_algebra.hpp>

#include <cstdint>
#include <optional>
#include <vector>

namespace phistep::detail {

/// The classes of modes on which a group of fields has the same block, bit for bit. The symmetries
/// of an equation can make them large.
struct EqualBlocks {
  /// For each mode, padded with class 0 to whole packs.
  std::vector<std::uint32_t> class_of;
  /// The first mode of each class.
  std::vector<std::uint32_t> examples;
};

/// Empty if there are more than `most` classes.
std::optional<EqualBlocks> find_equal_blocks(const BlockOperator& a, const FieldGroup& fields,
                                             std::size_t most);

}  // namespace phistep::detail
