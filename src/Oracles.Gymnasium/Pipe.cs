using System.IO.Pipes;
using System.Text;

namespace Oracles.Gymnasium;

/// <summary>A named pipe on Windows, and elsewhere a Unix socket, that only this user can open.</summary>
internal sealed class Pipe : IDisposable
{
    private readonly NamedPipeServerStream _server;

    public Pipe()
    {
        string name = "oracles-" + Path.GetRandomFileName();
        Address = OperatingSystem.IsWindows() ? @"\\.\pipe\" + name : Path.Combine(SocketFolder(), name);
        _server = new(
            OperatingSystem.IsWindows() ? name : Address,
            PipeDirection.InOut,
            1,
            PipeTransmissionMode.Byte,
            PipeOptions.CurrentUserOnly
        );
    }

    /// <summary>What Python opens.</summary>
    public string Address { get; }

    public Stream Stream => _server;

    public void WaitForConnection(CancellationToken cancellation) =>
        _server.WaitForConnectionAsync(cancellation).GetAwaiter().GetResult();

    public void Dispose() => _server.Dispose();

    // A socket's path may have about 100 bytes, and clusters have long temporary folders.
    private static string SocketFolder() => Encoding.UTF8.GetByteCount(Path.GetTempPath()) < 70 ? Path.GetTempPath() : "/tmp";
}
