#include <cstdio>

#include "runner.h"

int main() {
  size_t failed = 0;
  for (const Test* test : Test::all()) {
    try {
      test->body();
    } catch (const std::exception& error) {
      failed++;
      std::printf("FAILED %s: %s\n", test->name, error.what());
    }
  }
  std::printf("core: %zu passed, %zu failed\n", Test::all().size() - failed, failed);
  return failed > 0;
}
