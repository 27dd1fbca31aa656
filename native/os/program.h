#pragma once

// The program that loaded this library.
namespace pmc::os {

// A function that the program exports, or null.
void* findInProgram(const char* symbol);

// Keeps this library loaded for good. Threads and Python objects point into its code after the worker thread that
// loaded it has ended.
void pinThisLibrary();

}  // namespace pmc::os
