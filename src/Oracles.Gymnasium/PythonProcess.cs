using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using static System.FormattableString;

namespace Oracles.Gymnasium;

/// <summary>The requests that protocol.py serves, numbered as there.</summary>
internal enum Request
{
    Load,
    Open,
    Check,
    Start,
    Step,
    Save,
    Restore,
    Forget,
    Reveal,
    Report,
    Close,
    Audit,
    Inspect,
    Follow,
    Fingerprint,
    Compare,
}

/// <summary>
/// The child process and the pipes to it. A request is its kind, a length and that many bytes, of JSON or 32-bit integers; a
/// reply is a status, a length and that many bytes. Standard output is left to the environment's own printing.
/// </summary>
internal sealed class PythonProcess : IDisposable
{
    private const int KeptLines = 40;
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);

    // One for each direction: a thread that waits to read a socket is also woken, for nothing, when what it wrote is read.
    private readonly Pipe _requestPipe = new();
    private readonly Pipe _replyPipe = new();
    private readonly string _name;
    private readonly GymnasiumOptions _options;
    private readonly BufferedStream _replies;
    private readonly Process _process;
    private readonly Timer _alarm;
    private readonly CancellationTokenRegistration _cancellation;
    private readonly CancellationTokenSource _exited = new();
    private readonly ConcurrentQueue<string> _lastLines = new();
    private readonly Lock _gate = new();
    private byte[] _reply = [];
    private volatile bool _isHung;
    private bool _isDisposed;
    private Exception? _loss;

    public PythonProcess(string name, GymnasiumOptions options)
    {
        (_name, _options) = (name, options);
        _replies = new(_replyPipe.Stream, 1 << 16);
        _process = new()
        {
            StartInfo = new(options.Python, ["-u", "-c", BridgeSources.Launcher(), _requestPipe.Address, _replyPipe.Address])
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                WorkingDirectory = options.WorkingDirectory,
            },
            EnableRaisingEvents = true,
        };

        // Otherwise the order of a set of strings differs from one process to the next.
        _process.StartInfo.Environment.TryAdd("PYTHONHASHSEED", "0");
        _process.OutputDataReceived += Hear;
        _process.ErrorDataReceived += Hear;
        _process.Exited += (_, _) => _exited.Cancel();
        try
        {
            _process.Start();
        }
        catch (Exception exception) when (exception is Win32Exception or InvalidOperationException)
        {
            _requestPipe.Dispose();
            _replyPipe.Dispose();
            _process.Dispose();
            string cause = exception is Win32Exception error
                ? Marshal.GetPInvokeErrorMessage(error.NativeErrorCode)
                : "the name is empty";
            throw new GymnasiumException(
                $"Could not start Python as \"{options.Python}\": {cause}. Install Python 3, or give its path.",
                true
            );
        }

        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
        IsRunning = true;
        _alarm = new(_ => GiveUp());
        _cancellation = options.CancellationToken.Register(Kill);
    }

    private enum Status
    {
        Done,
        Raised,
        Unusable,
        Busy,
    }

    public bool IsRunning { get; private set; }

    /// <summary>The reply is valid until the next call.</summary>
    public ReadOnlySpan<byte> Call(Request request, params scoped ReadOnlySpan<int> numbers) =>
        Call(request, MemoryMarshal.AsBytes(numbers));

    public JsonElement Call(Request request, JsonObject arguments) =>
        JsonElement.Parse(Call(request, Encoding.UTF8.GetBytes(arguments.ToJsonString())));

    public void Dispose()
    {
        try
        {
            if (IsRunning)
            {
                Call(Request.Close);
                _process.WaitForExit(Grace);
            }
        }
        catch (Exception exception) when (exception is GymnasiumException or OperationCanceledException)
        {
            // The results are in; an environment that cannot close is ended like any other.
        }

        _isDisposed = true;
        _cancellation.Dispose();
        _alarm.Dispose();
        Kill();
        _requestPipe.Dispose();
        _replyPipe.Dispose();
    }

    private ReadOnlySpan<byte> Call(Request request, scoped ReadOnlySpan<byte> body)
    {
        ObjectDisposedException.ThrowIf(_isDisposed, this);
        if (!IsRunning)
        {
            throw _loss ??= Lost(request);
        }

        (Status status, int length) = Exchange(request, body);
        ReadOnlySpan<byte> reply = _reply.AsSpan(0, length);
        return status == Status.Done
            ? reply
            : throw new GymnasiumException($"{_name}: {Encoding.UTF8.GetString(reply).TrimEnd()}", status == Status.Unusable);
    }

    private (Status Status, int Length) Exchange(Request request, ReadOnlySpan<byte> body)
    {
        TimeSpan patience = request == Request.Close ? Grace : _options.Timeout;
        Span<int> header = stackalloc int[2];
        try
        {
            _alarm.Change(patience, Timeout.InfiniteTimeSpan);
            if (request == Request.Open)
            {
                _replyPipe.WaitForConnection(_exited.Token);
                _requestPipe.WaitForConnection(_exited.Token);
                Send(Request.Load, BridgeSources.Package());
            }

            Send(request, body);
            _replies.ReadExactly(MemoryMarshal.AsBytes(header));
            while ((Status)header[0] == Status.Busy)
            {
                _alarm.Change(patience, Timeout.InfiniteTimeSpan);
                _replies.ReadExactly(MemoryMarshal.AsBytes(header));
            }

            if (_reply.Length < header[1])
            {
                _reply = GC.AllocateUninitializedArray<byte>(header[1]);
            }

            _replies.ReadExactly(_reply, 0, header[1]);
            return ((Status)header[0], header[1]);
        }
        catch (Exception exception)
            when (exception is IOException or SocketException or OperationCanceledException or InvalidOperationException)
        {
            throw _loss = Lost(request);
        }
        finally
        {
            _alarm.Change(Timeout.Infinite, Timeout.Infinite);
        }
    }

    private void Send(Request request, ReadOnlySpan<byte> body) =>
        _requestPipe.Stream.Write([.. MemoryMarshal.AsBytes<int>([(int)request, body.Length]), .. body]);

    private void Hear(object sender, DataReceivedEventArgs line)
    {
        if (line.Data is string text)
        {
            _options.Output?.Invoke(text);
            _lastLines.Enqueue(text);
            _ = _lastLines.Count > KeptLines && _lastLines.TryDequeue(out _);
        }
    }

    private void GiveUp()
    {
        _isHung = true;
        try
        {
            // The bridge's watcher answers any input by having Python print where it is.
            _process.StandardInput.WriteLine();
            _process.WaitForExit(TimeSpan.FromSeconds(0.5));
        }
        catch (Exception exception) when (exception is IOException or ObjectDisposedException)
        {
            // It has just ended by itself.
        }

        Kill();
    }

    private void Kill()
    {
        lock (_gate)
        {
            IsRunning = false;
            _process.Kill(entireProcessTree: true);
            try
            {
                // The end of its input tells the watcher to end any process that Python left behind.
                _process.StandardInput.Close();
            }
            catch (IOException)
            {
                // The watcher is gone already.
            }

            _process.WaitForExit(Grace);
        }
    }

    private Exception Lost(Request request)
    {
        _process.WaitForExit(Grace);
        Kill();
        _process.WaitForExitAsync().Wait(Grace);
        if (_options.CancellationToken.IsCancellationRequested)
        {
            return new OperationCanceledException(_options.CancellationToken);
        }

        string what = _isHung
            ? Invariant($"hung: it gave no answer in {_options.Timeout.TotalSeconds} s")
            : $"ended with exit status {(_process.HasExited ? _process.ExitCode : -1)}";
        string lines = _lastLines.IsEmpty ? "" : $" Its last output:\n{string.Join('\n', _lastLines)}";
        return new GymnasiumException(
            $"{_name}: Python (\"{_options.Python}\") {what}.{lines}",
            request == Request.Open && !_isHung
        );
    }
}
