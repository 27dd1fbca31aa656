#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

// A test runner small enough to need no install.
struct Test {
  Test(const char* name, void (*body)()) : name(name), body(body) { all().push_back(this); }
  static std::vector<const Test*>& all() {
    static std::vector<const Test*> tests;
    return tests;
  }

  const char* name;
  void (*body)();
};

inline void check(bool passed, const char* file = __builtin_FILE(), int line = __builtin_LINE()) {
  if (!passed) throw std::logic_error(std::string(file) + ":" + std::to_string(line));
}
