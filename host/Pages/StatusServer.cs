using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Odometry.Contracts;
using Odometry.Host.Live;
using Odometry.Recordings.Tables;

namespace Odometry.Host.Pages;

/// <summary>Serves the read-only status page and the JSON that it polls.</summary>
internal sealed class StatusServer : IDisposable
{
    private readonly HttpListener listener = new() { IgnoreWriteExceptions = true };
    private readonly Func<Published> current;
    private readonly byte[] page;

    /// <summary>Starts to listen.</summary>
    /// <param name="address">Where.</param>
    /// <param name="current">What the unit serves.</param>
    /// <param name="drawing">The map as SVG; empty without one.</param>
    public StatusServer(IPEndPoint address, Func<Published> current, string drawing)
    {
        this.current = current;
        page = Encoding.UTF8.GetBytes(Page.Fill(typeof(StatusServer).Assembly, "status.html", drawing));
        try
        {
            // The listener answers only to the names in its prefixes, which keeps other sites' scripts out.
            listener.Prefixes.Add(
                address.Address.Equals(IPAddress.Any) ? $"http://*:{address.Port}/" : $"http://{address}/"
            );
            if (
                address.Address.Equals(IPAddress.Loopback)
                && Dns.GetHostAddresses("localhost") is [{ } first, ..]
                && first.Equals(IPAddress.Loopback)
            )
            {
                listener.Prefixes.Add($"http://localhost:{address.Port}/");
            }

            listener.Start();
        }
        catch (Exception error) when (error is HttpListenerException or ArgumentException)
        {
            throw new InputException($"cannot serve the status page on {address}: {error.Message}", error);
        }

        _ = Task.Run(AcceptAsync);
    }

    public void Dispose() => listener.Abort();

    private static JsonArray Speed(BoundedSpeed speed) => [speed.EstimateMps, speed.BoundsMps.Min, speed.BoundsMps.Max];

    private static JsonObject Channel(ChannelReading reading) =>
        new()
        {
            ["status"] = ReportCsv.NameOf(reading.Status),
            ["v_mps"] = Speed(reading.Speed),
            ["quality"] = reading.Quality,
        };

    private static string Json(OdometryReport report, TrackPosition? position) =>
        new JsonObject
        {
            ["sequence"] = report.Sequence,
            ["t_s"] = Math.Round(report.TimeSeconds, 2),
            ["state"] = ReportCsv.NameOf(report.State),
            ["valid"] = report.Valid,
            ["standstill"] = report.Standstill,
            ["direction"] = report.Direction,
            ["v_mps"] = Speed(report.Speed),
            ["d_m"] = new JsonArray(
                report.Distance.EstimateMetres,
                report.Distance.MinMetres,
                report.Distance.MaxMetres
            ),
            ["acc_mps2"] = new JsonArray(report.AccelerationBoundsMps2.Min, report.AccelerationBoundsMps2.Max),
            ["a"] = Channel(report.ChannelA),
            ["b"] = Channel(report.ChannelB),
            ["faults"] = new JsonArray([
                .. Condition
                    .Of(report)
                    .ActiveFaults.Select(entry => new JsonObject
                    {
                        ["name"] = entry.Name,
                        ["meaning"] = entry.Meaning,
                    }),
            ]),
            ["position"] = position is null
                ? null
                : new JsonObject
                {
                    ["track"] = position.Track,
                    ["offset_m"] = position.OffsetMetres,
                    ["offset_error_m"] = position.ErrorMetres,
                },
        }.ToJsonString();

    private async Task AcceptAsync()
    {
        while (listener.IsListening)
        {
            HttpListenerContext context = await listener.GetContextAsync();
            _ = Task.Run(() => AnswerAsync(context));
        }
    }

    private async Task AnswerAsync(HttpListenerContext context)
    {
        using HttpListenerResponse response = context.Response;
        Published now = current();
        (response.StatusCode, response.ContentType, byte[] body) = (
            context.Request.HttpMethod,
            context.Request.Url?.AbsolutePath
        ) switch
        {
            (not ("GET" or "HEAD"), _) => (405, "text/plain", "This page is read-only.\n"u8.ToArray()),
            (_, "/") => (200, "text/html; charset=utf-8", page),
            (_, "/status.json") => (200, "application/json", Encoding.UTF8.GetBytes(Json(now.Report, now.Position))),
            _ => (404, "text/plain", "Not found.\n"u8.ToArray()),
        };
        response.Headers["Cache-Control"] = "no-store";
        response.Headers["X-Content-Type-Options"] = "nosniff";
        response.Headers["Content-Security-Policy"] =
            "default-src 'none'; connect-src 'self'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";
        response.ContentLength64 = body.Length;
        await response.OutputStream.WriteAsync(context.Request.HttpMethod == "HEAD" ? default : body.AsMemory());
    }
}
