#pragma once

#include <phistep/support/files/file.hpp>

namespace phistep::detail {

/// A new private file in $TMPDIR, or else /tmp, which is removed with this object.
class TemporaryFile {
 public:
  TemporaryFile();
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;
  ~TemporaryFile();

  /// Its name is absolute.
  const File& file() const { return file_; }

 private:
  File file_;
};

/// The same with its name removed at once, so that nothing is left however the program ends.
File open_nameless_temporary();

}  // namespace phistep::detail
