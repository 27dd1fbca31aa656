#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "node/question.h"

namespace pmc::node {

// The callbacks that other threads want of one JavaScript thread, and the calls that those make back.
//
// JavaScript has one stack, so a callback that is served while another waits for its errand must end first.
class Switchboard : public std::enable_shared_from_this<Switchboard> {
 public:
  // From any thread.
  void post(std::shared_ptr<Question> question);
  void remove(const Question& question);
  size_t queued() const { return queued_; }
  uint64_t started() const { return started_; }
  // Of the thread whose errand JavaScript is waiting for, if there is one.
  std::optional<std::chrono::nanoseconds> errandCpuTime();
  // Whether the synchronous call beneath all the callbacks has ended, and waits for them.
  void setCallIsWaiting(bool isWaiting);
  void ring() { bell_.ring(); }

  // The rest is for whichever thread runs the JavaScript, without the GIL.
  // The innermost callback that is running, if another thread asked for it.
  Question* served() const { return served_; }
  void serveNext() { serveFirst(nullptr); }
  // Returns when a callback is queued or the call beneath is waiting. False for the latter.
  bool awaitQuestion();
  // Has the asker run `work`, and waits. False if it has stopped waiting. Throws if the wait cannot end.
  bool runOnAsker(Question& question, std::function<void()> work);

 private:
  struct Wait {
    const Question& question;
    const Errand& errand;
  };

  // With `within`, only one that this errand asks. False if there is none.
  bool serveFirst(const Errand* within);
  void await(const Wait& wait);
  bool holdsOthersUp() const;

  std::mutex mutex_;  // held to use questions_, and to change waits_ or use it from outside
  std::deque<std::shared_ptr<Question>> questions_;
  std::vector<const Wait*> waits_;
  std::atomic<size_t> queued_ = 0;
  std::atomic<uint64_t> posted_ = 0;
  std::atomic<uint64_t> started_ = 0;
  std::atomic<bool> callIsWaiting_ = false;
  Question* served_ = nullptr;
  Bell bell_;
};

}  // namespace pmc::node
