#pragma once

#include "core/pmc.h"
#include "runner.h"

// Whether it throws an Error whose message has this text.
inline bool refuses(const std::function<void()>& action, std::string_view text) {
  try {
    action();
  } catch (const pmc::Error& error) {
    return std::string_view(error.what()).find(text) != std::string_view::npos;
  }
  return false;
}

inline pmc::PMC parse(std::string_view text) {
  pmc::ContainerWriter writer;
  pmc::readText(text, writer);
  return pmc::PMC(writer.results().at(0).value.cell());
}
