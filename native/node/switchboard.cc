#include "node/switchboard.h"

#include <algorithm>
#include <stdexcept>

#include "node/environment.h"
#include "node/pulse.h"

namespace pmc::node {
namespace {

using namespace std::chrono_literals;
using State = Question::State;

constexpr auto kSampleInterval = 5ms;
// docs/threads.md states these.
constexpr auto kBusyBeforeNesting = 100ms;
constexpr auto kHoldUpLimit = 20s;

}  // namespace

void Switchboard::post(std::shared_ptr<Question> question) {
  {
    std::lock_guard lock(mutex_);
    questions_.push_back(std::move(question));
    queued_++;
    posted_++;
  }
  bell_.ring();
}

void Switchboard::remove(const Question& question) {
  std::lock_guard lock(mutex_);
  queued_ -= std::erase_if(questions_, [&](const auto& other) { return other.get() == &question; });
}

std::optional<std::chrono::nanoseconds> Switchboard::errandCpuTime() {
  std::lock_guard lock(mutex_);
  if (waits_.empty() || waits_.back()->errand.isDone()) return std::nullopt;
  return waits_.back()->question.asker.cpuTime();
}

void Switchboard::setCallIsWaiting(bool isWaiting) {
  callIsWaiting_ = isWaiting;
  bell_.ring();
}

bool Switchboard::awaitQuestion() {
  while (!bell_.wait(1h, [&] { return queued_ > 0 || callIsWaiting_; })) continue;
  return !callIsWaiting_;
}

bool Switchboard::serveFirst(const Errand* within) {
  if (queued_ == 0) return false;
  std::shared_ptr<Question> question;
  Environment* environment;
  {
    std::lock_guard lock(mutex_);
    auto found = std::ranges::find_if(questions_, [&](const auto& one) { return !within || one->within == within; });
    if (found == questions_.end()) return false;
    question = std::move(*found);
    questions_.erase(found);
    queued_--;
    // Here, because an asker that gives up needs this lock before it lets go of the recipient.
    environment = question->recipient.owner();
  }
  if (!environment || !question->move(State::Queued, State::Running)) return true;
  started_++;
  Question* outer = std::exchange(served_, question.get());
  environment->serve(question);
  served_ = outer;
  return true;
}

bool Switchboard::runOnAsker(Question& question, std::function<void()> work) {
  auto errand = std::make_shared<Errand>(shared_from_this(), std::move(work));
  Wait wait{question, *errand};
  struct Listed {
    Switchboard& board;
    Listed(Switchboard& owner, const Wait& wait) : board(owner) {
      std::lock_guard lock(board.mutex_);
      board.waits_.push_back(&wait);
    }
    ~Listed() {
      std::lock_guard lock(board.mutex_);
      board.waits_.pop_back();
    }
  };
  if (!question.send(errand)) return false;
  Listed listed(*this, wait);
  await(wait);
  return true;
}

// Another thread's callback could block on a lock that the asker holds, so it is let in only when the errand seems to
// need it.
void Switchboard::await(const Wait& wait) {
  Pulse pulse;
  bool admitsOthers = false;
  auto sampleAt = Pulse::Clock::now() + kSampleInterval;
  while (!wait.errand.isDone()) {
    uint64_t posted = posted_;
    if (serveFirst(admitsOthers ? nullptr : &wait.errand)) continue;
    bell_.wait(kSampleInterval, [&] { return wait.errand.isDone() || posted_ != posted; });
    if (wait.errand.isDone() || Pulse::Clock::now() < sampleAt) continue;
    sampleAt = Pulse::Clock::now() + kSampleInterval;
    pulse.sample(wait.question.asker.cpuTime());
    admitsOthers = admitsOthers || pulse.blockedFor() > kBlockedBeforeNesting || pulse.age() > kBusyBeforeNesting;
    if (!holdsOthersUp() && admitsOthers) pulse.noteProgress();
    if (pulse.blockedFor() > kHoldUpLimit) {
      throw std::runtime_error(
          "deadlock: a callback's call to Python is blocked, and the synchronous call that the callback interrupted "
          "cannot return before it. Make that call through python.async()");
    }
  }
}

bool Switchboard::holdsOthersUp() const {
  return callIsWaiting_ ||
         std::any_of(waits_.begin(), waits_.end() - 1, [](auto* wait) { return wait->errand.isDone(); });
}

}  // namespace pmc::node
