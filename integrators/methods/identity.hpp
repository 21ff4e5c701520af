#pragma once

// Two methods are the same if their schemes are, whatever they are called.

#include <phistep/integrators/method.hpp>

#include <string>

namespace phistep::detail {

/// How a checkpoint or a finished run records its method: a digest of the scheme, or the name of a
/// built-in method. The name is kept because the last bits of computed coefficients, and so the
/// digest, may differ between builds.
std::string stored_name(const Method& method);

/// Text that is equal for two stored names if they stand for the same scheme in this build.
std::string content_of(const std::string& stored_name);

}  // namespace phistep::detail
