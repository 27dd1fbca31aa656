#include "node/asking.h"

#include <algorithm>
#include <exception>
#include <optional>

#include "node/job.h"
#include "node/mailbox.h"
#include "node/watch.h"
#include "python/objects.h"

namespace pmc::node {
namespace {

using namespace py;
using namespace std::chrono_literals;
using State = Question::State;

// Throws the reason to stop waiting, if there is one.
void checkWait(const Question& question, Watch& watch) {
  if (question.recipient.isClosed()) throw hostHasEnded();
  Job::stopWaitingIfAborted();
  check(PyErr_CheckSignals());
  State state = question.state();
  watch.check(state == State::Queued     ? Watch::For::CallbackToStart
              : state == State::Deferred ? Watch::For::Promise
                                         : Watch::For::CallbackToEnd);
}

}  // namespace

void ask(const std::shared_ptr<Question>& question) {
  Mailbox& mailbox = question->recipient;
  Switchboard& switchboard = mailbox.thread()->switchboard();
  // An aborted call starts no more callbacks.
  Job::stopWaitingIfAborted();
  switchboard.post(question);
  std::optional<Watch> watch;
  std::exception_ptr reasonToStop;
  bool hasKnocked = false;
  for (auto pause = 0ms;;) {
    bool hasNews;
    {
      WithoutGil released;
      if (!std::exchange(hasKnocked, true)) mailbox.knock();
      hasNews = question->wait(pause);
    }
    if (auto errand = question->takeErrand()) {
      errand->run();
    } else if (question->state() == State::Answered) {
      break;
    }
    if (hasNews) continue;
    pause = std::clamp(2 * pause, 1ms, 50ms);
    try {
      if (!watch) watch.emplace(mailbox.thread());
      if (!reasonToStop) checkWait(*question, *watch);
    } catch (const std::exception&) {
      reasonToStop = std::current_exception();
    }
    if (reasonToStop && question->withdraw(mailbox.isClosed())) {
      switchboard.remove(*question);
      std::rethrow_exception(reasonToStop);
    }
  }
  if (question->variables.use_count() == 1) question->variables->take();
  if (reasonToStop) std::rethrow_exception(reasonToStop);
  // The callback may have swallowed the interruption, which came during one of its own calls.
  Job::stopWaitingIfAborted();
}

}  // namespace pmc::node
