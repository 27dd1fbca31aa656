#pragma once

#include "core/container/kinds.h"

namespace pmc {

// The value as another type: between numbers, and between vectors, lists and tuples. Throws Error on overflow, or if
// a fraction, an imaginary part or a digit of an integer would be lost. A narrower float rounds.
PMCC safeCast(const PMCC& source, std::string_view type);

template <typename T>
T safeAs(const PMCC& source) {
  if constexpr (requires { Kind<T>::dtype; }) return safeCast(source, info(Kind<T>::dtype).name).template get<T>();
  return source.get<T>();
}

}  // namespace pmc
