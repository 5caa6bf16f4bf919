using System.Collections.Concurrent;
using System.IO.Ports;
using Odometry.TrainInterface.Modbus;
using Odometry.TrainInterface.Serial;
using static Odometry.TrainInterface.Tests.Sample;

namespace Odometry.TrainInterface.Tests;

[Category("SR18")]
public class SerialTests
{
    [TestCase(1200, 33)]
    [TestCase(19_200, 3)]
    [TestCase(115_200, 2)]
    public void A_frame_ends_after_three_and_a_half_characters(int baud, int milliseconds) =>
        Assert.That(new SerialSettings("", baud).SilenceMilliseconds, Is.EqualTo(milliseconds));

    [Test]
    [Platform("Linux")]
    public void A_device_that_is_missing_or_no_serial_line_is_named()
    {
        using var scratch = new Scratch();
        Assert.That(
            new SerialSettings(scratch["none"]).Open,
            Throws.TypeOf<InputException>().With.Message.EqualTo(scratch["none"] + ": there is no such serial device")
        );
        Assert.That(
            new SerialSettings(scratch.Write("file", ""), 9600, Parity.Odd).Open,
            Throws
                .TypeOf<InputException>()
                .With.Message.StartsWith(
                    scratch["file"] + ": cannot be opened as a serial line at 9600 baud with odd parity: "
                )
        );
    }

    [Test]
    public void Without_parity_a_character_has_two_stop_bits()
    {
        using var cable = new Cable();
        using SerialPort port = new SerialSettings(cable.Near, 38_400, Parity.None).Open();
        Assert.That(
            (port.BaudRate, port.Parity, port.StopBits, port.WriteTimeout),
            Is.EqualTo((38_400, Parity.None, StopBits.Two, 1000))
        );
    }

    [Test]
    public void RTU_answers_and_opens_a_vanished_device_again()
    {
        using var cable = new Cable();
        var told = new ConcurrentQueue<string>();
        using SerialLine server = ModbusRtuServer.Start(new SerialSettings(cable.Near), 5, () => Image, told.Enqueue);
        byte[] Poll()
        {
            using SerialPort port = Open(cable.Far);
            port.BaseStream.Write(RtuFramer.Seal(Hex("06 04 0000 0001")));
            Thread.Sleep(2 * SerialLine.Patience);
            return new ModbusClient(5, rtu: true).Poll(port.BaseStream);
        }

        Assert.That((Poll(), told.Count), Is.EqualTo((Image.Odometry.ToArray(), 0)));
        cable.Unplug();
        Tools.Await(() => told.Count == 1, "the loss");
        Thread.Sleep(2 * SerialLine.Patience);
        cable.Plug();
        Tools.Await(() => told.Count == 2, "the return");
        Assert.That(Poll(), Is.EqualTo(Image.Odometry.ToArray()));
        Assert.That(
            told,
            Is.EqualTo(new[] { cable.Near + ": the device has gone", cable.Near + ": the device is back" })
        );
    }

    [Test]
    public void Telegrams_arrive_in_order_and_the_last_before_the_line_closes()
    {
        using var cable = new Cable();
        using SerialPort far = Open(cable.Far);
        using (var sender = new TelegramSender(new SerialSettings(cable.Near), _ => { }))
        {
            sender.Post(new RegisterImage(7, Report(1)));
            Assert.That(far.BaseStream.Take(54), Is.EqualTo((byte[])[0xA5, 0x5A, .. Block(1)]));
            sender.Post(new RegisterImage(7, Report(2)));
        }

        Assert.That(far.BaseStream.Take(54)[2..], Is.EqualTo(Block(2)));
        using SerialPort free = Open(cable.Near);
    }

    [Test]
    [Category("SR20")]
    public void A_line_that_is_gone_loses_old_telegrams_and_holds_nothing_up()
    {
        using var cable = new Cable();
        var told = new ConcurrentQueue<string>();
        using var sender = new TelegramSender(new SerialSettings(cable.Near), told.Enqueue);
        cable.Unplug();
        Tools.Await(() => told.Count == 1, "the loss");
        Enumerable.Range(1, 1000).ToList().ForEach(i => sender.Post(new RegisterImage(7, Report(i))));
        cable.Plug();
        using var far = new FileStream(cable.Far, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 0);
        Task<byte[]> first = Task.Run(() => far.Take(54));
        Assert.That(first.Wait(Tools.Patience) ? first.Result[2..] : null, Is.EqualTo(Block(993)));
    }

    [Test]
    public void Work_that_times_out_goes_on_and_closing_ends_it()
    {
        using var cable = new Cable();
        int calls = 0;
        var line = new SerialLine(
            new SerialSettings(cable.Near),
            port =>
            {
                if (Interlocked.Increment(ref calls) == 1)
                {
                    throw new TimeoutException();
                }

                SerialLine.Read(port, new byte[1], 5);
            },
            _ => { }
        );
        Tools.Await(() => calls > 2, "more work");
        line.Dispose();
        int closed = calls;
        Thread.Sleep(50);
        Assert.That(calls, Is.EqualTo(closed));
    }

    private static SerialPort Open(string device)
    {
        SerialPort port = new SerialSettings(device).Open();
        port.ReadTimeout = (int)Tools.Patience.TotalMilliseconds;
        return port;
    }
}
