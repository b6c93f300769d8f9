using System.Diagnostics;
using System.Runtime.Versioning;

namespace Oracles.Cli.Tests;

/// <summary>Caps and other clusters need Slurm's accounting database, so scripts stand in for its commands here.</summary>
[UnsupportedOSPlatform("windows")]
public sealed class SlurmAccountingTests : IDisposable
{
    private const string ReadOptions = """
        while [ "${1#-}" != "$1" ]; do
          case $1 in --array=*) last=${1#--array=0-} ;; esac
          shift
        done
        """;

    private const string Refuse = """
        echo 'sbatch: error: QOSMaxSubmitJobPerUserLimit' >&2
        echo 'sbatch: error: Batch job submission failed: Job violates accounting/QOS policy' >&2
        exit 1
        """;

    private const string RunTasks = """for task in $(seq 0 "$last"); do SLURM_ARRAY_TASK_ID=$task sh "$@"; done""";

    private readonly Tool _tool = new();

    public SlurmAccountingTests()
    {
        Directory.CreateDirectory(_tool.Folder["bin"]);
        _tool.Folder.Write("sweep.json", """{"environments": [{"env": "lock", "horizon": 2}], "seeds": [0, 1, 2, 3, 4]}""");
        Command("scontrol", "echo 'MaxArraySize = 1001'");
        Command("scancel", "");
    }

    [UnixFact]
    public void A_sweep_over_the_cap_on_submitted_jobs_goes_in_smaller_arrays()
    {
        Command("sbatch", $"{ReadOptions}\nif [ $last -ge 3 ]; then\n{Refuse}\nfi\necho 17\n{RunTasks}");

        _tool.Run("sweep", "sweep.json", "--out", "out", "--slurm").Succeeded().Output.Should().StartWith("5 runs done");

        Calls("sbatch").Select(call => call.Split("--array=")[1].Split()[0]).Should().Equal("0-4", "0-1", "0-1", "0-0");
    }

    [UnixFact]
    public void A_refusal_that_no_size_avoids_keeps_the_results_so_far()
    {
        Command("scontrol", "echo 'MaxArraySize = 1'");
        Command("sbatch", $"{ReadOptions}\nif [ -d out/runs ]; then\n{Refuse}\nfi\n{RunTasks}");

        Outcome outcome = _tool.Run("sweep", "sweep.json", "--out", "out", "--slurm");

        (outcome.Status, outcome.Errors.Contains("error: sbatch refused the job array")).Should().Be((2, true));
        Statuses().Should().Equal("done", "failed", "failed", "failed", "failed");
    }

    [UnixFact]
    public void A_quiet_sbatch_whose_site_prints_a_notice_is_not_taken_to_have_refused()
    {
        Command("sbatch", $"{ReadOptions}\necho 'sbatch: error: maintenance on Monday' >&2\nlast=0\n{RunTasks}\nexit 1");

        _tool.Run("sweep", "sweep.json", "--out", "out", "--slurm", "--sbatch=--quiet").Status.Should().Be(1);

        Statuses().Should().Equal("done", "failed", "failed", "failed", "failed");
    }

    [UnixFact]
    public void Each_cluster_that_sbatch_is_given_is_asked_and_told_to_cancel()
    {
        Command("sbatch", "touch waiting; exec sleep 60");
        Command("scancel", "[ \"$1\" = --clusters=east ]");
        string[][] forms = [["--sbatch=--clusters=east,west"], ["--sbatch=-Mnorth", "--sbatch=-M", "--sbatch=east,west"]];
        foreach (string[] form in forms)
        {
            Array.ForEach(["waiting", "scontrol.txt", "scancel.txt"], name => File.Delete(_tool.Folder[name]));
            Process sweep = _tool.Start(["sweep", "sweep.json", "--out", "out", "--slurm", .. form]);
            Tool.WaitUntil(() => File.Exists(_tool.Folder["waiting"]));

            Process.Start("sh", ["-c", $"kill -TERM {sweep.Id}"]).WaitForExit();

            Tool.Finish(sweep).Errors.Should().Match("*may still be running*: scancel --clusters=west --name=oracles-*");
            Calls("scontrol").Should().Equal("--clusters=east show config", "--clusters=west show config");
            Calls("scancel").Select(call => call.Split()[0]).Should().Equal("--clusters=east", "--clusters=west");
        }
    }

    public void Dispose() => _tool.Dispose();

    private void Command(string name, string script) =>
        File.SetUnixFileMode(
            _tool.Folder.Write($"bin/{name}", $"#!/bin/sh\necho \"$*\" >> {name}.txt\n{script}\n"),
            UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute
        );

    private string[] Calls(string name) => File.ReadAllLines(_tool.Folder[$"{name}.txt"]);

    private IEnumerable<string> Statuses() =>
        File.ReadLines(_tool.Folder["out/results.csv"]).Skip(1).Select(row => row.Split(',')[7]);
}
