#pragma once

#include <phistep/cli/command.hpp>

namespace phistep::cli {

/// `solve --sweep`.
Exit sweep(const TypedRequest& request, Host host);

}  // namespace phistep::cli
