#include <phistep/integrators/detail/stepping/equal_blocks.hpp>
#include <phistep/support/simd/instruction_set.hpp>

#include <algorithm>
#include <bit>
#include <limits>

namespace phistep::detail {
namespace {

/// Open addressing: a node-based map would cost more than the phi functions that it saves.
class BlockClasses {
 public:
  BlockClasses(const BlockOperator& a, const FieldGroup& fields) {
    for (const std::size_t row : fields) {
      for (const std::size_t column : fields) entries_.push_back(entries_at(a, row, column).data());
    }
  }

  /// Adds a class if `mode` is in none.
  std::uint32_t class_of(std::uint32_t mode) {
    const std::size_t slot = slot_of([&](std::size_t entry) { return entries_[entry][mode]; });
    if (slots_[slot] != vacant) return slots_[slot];
    const auto added = static_cast<std::uint32_t>(examples.size());
    slots_[slot] = added;
    examples.push_back(mode);
    for (const Complex* entry : entries_) blocks_.push_back(entry[mode]);
    if (2 * examples.size() > slots_.size()) grow();
    return added;
  }

  std::vector<std::uint32_t> examples;

 private:
  static constexpr std::uint32_t vacant = std::numeric_limits<std::uint32_t>::max();

  /// The slot that holds the block with these entries, or else the one that it would take.
  template <class Entry>
  std::size_t slot_of(const Entry& entry) const {
    std::uint64_t hash = 0;
    for (std::size_t i = 0; i < entries_.size(); ++i) {
      // Adding 0 turns -0 into 0.
      for (const double part : {entry(i).real() + 0.0, entry(i).imag() + 0.0}) {
        hash = (std::rotl(hash, 29) ^ std::bit_cast<std::uint64_t>(part)) * 0x9E3779B97F4A7C15U;
      }
    }
    const auto holds_other = [&](std::uint32_t held) {
      for (std::size_t i = 0; held != vacant && i < entries_.size(); ++i) {
        if (blocks_[held * entries_.size() + i] != entry(i)) return true;
      }
      return false;
    };
    std::size_t slot = hash >> (std::countl_zero<std::uint64_t>(slots_.size()) + 1);
    while (holds_other(slots_[slot])) slot = (slot + 1) & (slots_.size() - 1);
    return slot;
  }

  void grow() {
    slots_.assign(4 * slots_.size(), vacant);
    for (std::uint32_t held = 0; held < examples.size(); ++held) {
      slots_[slot_of([&](std::size_t i) { return blocks_[held * entries_.size() + i]; })] = held;
    }
  }

  /// For each entry of a block, its values for all modes.
  std::vector<const Complex*> entries_;
  /// In the shape (class, entry).
  Vector blocks_;
  std::vector<std::uint32_t> slots_ = std::vector<std::uint32_t>(1024, vacant);
};

}  // namespace

std::optional<EqualBlocks> find_equal_blocks(const BlockOperator& a, const FieldGroup& fields,
                                             std::size_t most) {
  if (a.blocks() >= std::numeric_limits<std::uint32_t>::max()) return {};
  BlockClasses classes(a, fields);
  std::vector<std::uint32_t> class_of(whole_packs(a.blocks()));
  for (std::uint32_t mode = 0; mode < a.blocks(); ++mode) {
    class_of[mode] = classes.class_of(mode);
    if (classes.examples.size() > most) return {};
  }
  return EqualBlocks{std::move(class_of), std::move(classes.examples)};
}

}  // namespace phistep::detail
