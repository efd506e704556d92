-- For wrk. Its arguments are the body to post, and how many tokens to go round.
local requests, sent = {}, 0

function init(args)
  for token = 1, tonumber(args[2]) do
    local headers = { ["Content-Type"] = "application/json", Authorization = "Bearer " .. token }
    requests[token] = wrk.format("POST", nil, headers, args[1])
  end
end

function request()
  sent = sent % #requests + 1
  return requests[sent]
end

function done(summary)
  local errors = summary.errors
  print(string.format(
    '{"requests": %d, "microseconds": %d, "bytes": %.0f, "failures": %d}',
    summary.requests, summary.duration, summary.bytes,
    errors.status + errors.read + errors.write + errors.connect
  ))
end
