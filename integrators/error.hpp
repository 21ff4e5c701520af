#pragma once

// phistep::InputError, which every function throws for input that it cannot use.
#include <phistep/support/error.hpp>
