#pragma once

#include <stdexcept>

namespace phistep {

/// Something the caller gave cannot be used. The message is one line that names the cause.
class InputError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

}  // namespace phistep
