#pragma once

// Stored fields that ranks share. The file is that of one process, and only the leader has it open,
// so any number of ranks reads what any other has written. All of this is collective.

#include <phistep/studies/files/binary.hpp>
#include <phistep/support/shares.hpp>

namespace phistep::studies {

/// Gives the leader's encoder one list, with the whole of each of the arrays whose stretches are in
/// `own`.
void put_shared(Encoder& encoder, std::span<const Complex> own, const detail::Share& share);

/// Reads fields from some bytes of a file, and gives every rank the same.
class SharedDecoder : public Decoder {
 public:
  /// `file` must outlive it.
  SharedDecoder(const detail::File& file, detail::Stretch bytes, const detail::Ranks& ranks);

  /// The reverse of put_shared(). Throws std::out_of_range if the list is of other arrays.
  Vector get_shared(const detail::Share& share);

 private:
  const detail::File& file_;
};

}  // namespace phistep::studies
