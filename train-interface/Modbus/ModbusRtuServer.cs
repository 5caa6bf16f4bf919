using System.IO.Ports;
using Odometry.TrainInterface.Serial;

namespace Odometry.TrainInterface.Modbus;

/// <summary>A read-only Modbus RTU server on a serial line.</summary>
internal static class ModbusRtuServer
{
    public static SerialLine Start(
        SerialSettings settings,
        int unitId,
        Func<RegisterImage> current,
        Action<string> notify
    )
    {
        var framer = new RtuFramer(unitId, current);
        byte[] buffer = new byte[RtuFramer.MaxFrameBytes];
        return new SerialLine(settings, Serve, notify);

        void Serve(SerialPort port)
        {
            int count = SerialLine.Read(port, buffer, SerialLine.Patience);
            if (count > 0)
            {
                framer.Receive(buffer.AsSpan(0, count));
                Thread.Sleep(settings.SilenceMilliseconds);
                byte[] reply = port.BytesToRead == 0 ? framer.Pause() : [];
                port.Write(reply, 0, reply.Length);
            }
        }
    }
}
